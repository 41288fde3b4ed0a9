package org.multifair.instances.internal.table.cells;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.support.SizeLimit;

/// The content of a cell or of a shared string.
///
/// @param hasValue whether a value is stored, even an empty one
/// @param formulaRange null without a formula; the cells that an array formula fills; otherwise
///   empty
record StoredText(String text, boolean hasValue, @Nullable String formulaRange) {
  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

  /// Reads to the element's end, or until the text exceeds the size limit.
  ///
  /// @param isInline whether the cell's type says that `<is>` holds its content, and not `<v>`. An
  ///   edited cell may have both; if it has only one, that is its content.
  static StoredText read(XMLStreamReader xml, boolean isInline) throws XMLStreamException {
    String outer = xml.getLocalName();
    Map<String, StringBuilder> texts = new HashMap<>();
    StringBuilder current = new StringBuilder();
    String formulaRange = null;
    boolean isPhonetic = false;
    boolean isInText = false;
    while (current.length() <= SizeLimit.CHARACTERS.max) {
      xml.next();
      if (xml.isStartElement()) {
        String name = xml.getLocalName();
        if (name.equals("f")) {
          formulaRange =
              Archive.getAttribute(xml, "t").equals("array")
                  ? Archive.getAttribute(xml, "ref")
                  : "";
        }
        isPhonetic |= name.equals("rPh");
        isInText = !isPhonetic && (name.equals("t") || name.equals("v"));
        current = isInText ? texts.computeIfAbsent(name, _ -> new StringBuilder()) : current;
      } else if (xml.isEndElement()) {
        if (xml.getLocalName().equals(outer)) {
          StringBuilder text = texts.getOrDefault(isInline ? "t" : "v", current);
          return new StoredText(unescape(text.toString()), !texts.isEmpty(), formulaRange);
        }
        isPhonetic &= !xml.getLocalName().equals("rPh");
        isInText = false;
      } else if (isInText && xml.isCharacters()) {
        current.append(xml.getText());
      }
    }
    return new StoredText(current.toString(), true, null);
  }

  private static String unescape(String text) {
    if (!text.contains("_x")) {
      return text;
    }
    return ESCAPE
        .matcher(text)
        .replaceAll(code ->
            Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 16))));
  }
}
