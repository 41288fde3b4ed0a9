package org.multifair.instances.internal.table.cells;

import java.math.BigDecimal;
import java.math.MathContext;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.xml.stream.XMLStreamReader;
import org.multifair.instances.internal.io.Numbers;
import org.multifair.instances.internal.io.PrintedDoubles;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.model.Fractions;
import org.multifair.model.InputException;

/// How a workbook shows its numbers, and how far it indents its cells.
final class CellStyles {
  /// Excel stores 17 significant digits, but displays and guarantees only 15.
  private static final MathContext DISPLAY_PRECISION = new MathContext(15);

  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].|(?i:general|standard)");
  private static final Pattern DATE_PARTS = Pattern.compile("[dyhDYH]");
  private static final int SECONDS_PER_DAY = 86_400;
  private static final int MAX_DAY = 2_958_465;

  private final Set<Integer> dateFormats =
      IntStream.rangeClosed(14, 81)
          .filter(CellStyles::isBuiltInDateFormat)
          .boxed()
          .collect(Collectors.toCollection(HashSet::new));
  private final List<Integer> formatOfStyle = new ArrayList<>();
  private final Map<Integer, Integer> indentOfStyle = new HashMap<>();
  private final ReaderOptions options;
  private LocalDateTime epoch = LocalDateTime.of(1899, 12, 30, 0, 0);
  private String section = "";

  CellStyles(ReaderOptions options) {
    this.options = options;
  }

  /// Returns whether `id` is a date format. The IDs past 22, except 45 to 47, are the East Asian
  /// and Thai formats of ECMA-376, 18.8.30.
  private static boolean isBuiltInDateFormat(int id) {
    return id <= 22
        || (id >= 27 && id <= 36)
        || (id >= 45 && id <= 58 && id != 48 && id != 49)
        || id >= 71;
  }

  void use1904Epoch() {
    epoch = LocalDateTime.of(1904, 1, 1, 0, 0);
  }

  /// Processes one XML element of the styles part.
  void visitElement(String element, XMLStreamReader xml) {
    if (List.of("numFmts", "cellXfs", "cellStyleXfs", "dxfs").contains(element)) {
      section = element;
    } else if (section.equals("numFmts") && element.equals("numFmt")) {
      String parts = LITERALS.matcher(Archive.getAttribute(xml, "formatCode")).replaceAll("");
      int id = Archive.getIntAttribute(xml, "numFmtId", -1);
      // A workbook may redefine a built-in ID.
      dateFormats.remove(id);
      if (DATE_PARTS.matcher(parts).find()) {
        dateFormats.add(id);
      }
    } else if (section.equals("cellXfs") && element.equals("xf")) {
      formatOfStyle.add(Archive.getIntAttribute(xml, "numFmtId", 0));
    } else if (section.equals("cellXfs") && element.equals("alignment")) {
      indentOfStyle.put(formatOfStyle.size() - 1, Archive.getIntAttribute(xml, "indent", 0));
    }
  }

  int getIndent(int style) {
    return indentOfStyle.getOrDefault(style, 0);
  }

  /// Formats a stored `number` as a date, a time, or a number whose decimal mark is unambiguous.
  String formatNumber(String number, int style) {
    boolean isDate = style < formatOfStyle.size() && dateFormats.contains(formatOfStyle.get(style));
    if (!isDate && Numbers.isDigits(number) && number.charAt(0) != '0') {
      return number;
    }
    BigDecimal stored = new BigDecimal(number);
    if (isDate) {
      return formatDate(stored.doubleValue());
    }
    // Rounding 1/101 would leave 14 digits, too few to recognize the fraction by.
    String fraction = PrintedDoubles.recoverFraction(number, options);
    if (!fraction.equals(number)
        && stored.round(DISPLAY_PRECISION).stripTrailingZeros().precision()
            > DISPLAY_PRECISION.getPrecision() - 3) {
      return fraction;
    }
    BigDecimal rounded =
        (stored.scale() > 0 ? stored.round(DISPLAY_PRECISION) : stored).stripTrailingZeros();
    String text =
        Math.abs(rounded.scale()) > Fractions.MAX_DIGITS
            ? rounded.toString()
            : rounded.toPlainString() + (rounded.scale() == 3 ? "0" : "");
    return text.replace(
        '.', Objects.requireNonNullElse(options.getCharacter(ReaderOption.DECIMAL), '.'));
  }

  private String formatDate(double days) {
    if (days < 0 || days > MAX_DAY) {
      throw new InputException("the cell has a date format, but its number is not a valid date");
    }
    LocalDateTime time = epoch.plusSeconds(Math.round(days * SECONDS_PER_DAY));
    return days < 1
        ? time.toLocalTime().toString()
        : shortenIsoDate(time.format(DateTimeFormatter.ISO_LOCAL_DATE_TIME));
  }

  static String shortenIsoDate(String stored) {
    return stored
        .replaceFirst("T00:00:00Z?$", "")
        .replaceFirst("^T?(\\d\\d:\\d\\d):00Z?$", "$1")
        .replace('T', ' ');
  }
}
