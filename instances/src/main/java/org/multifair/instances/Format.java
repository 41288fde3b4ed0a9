package org.multifair.instances;

import java.io.IOException;
import java.util.regex.Pattern;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.internal.json.JsonCursor;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;

/// The instance file formats. The contents determine the format; the extension only breaks ties.
enum Format {
  JSON,
  /// Bare valuations.
  FAIRPYX,
  /// Valuations under the key "valuations".
  FAIRPYX_INSTANCE,
  PREFLIB,
  /// CSV, TSV, a workbook or a matrix.
  TABLE;

  private static final int HEAD_LENGTH = 4096;

  /// Detects the format of `source`; throws if it is empty or a known unsupported format.
  static Format detect(Source source) throws IOException {
    if (source.isZip()) {
      return TABLE;
    }
    rejectBinaryFormats(source);
    String head = source.readHead(HEAD_LENGTH);
    if (head.isEmpty()) {
      throw source.createError("", "the file is empty");
    }
    if (head.startsWith("```")) {
      throw source.createError(
          "", "the file starts with a Markdown code fence; delete the ``` lines");
    }
    String extension = source.getExtension();
    if (isJson(head, extension)) {
      // A utility takes at least two bytes. Counting first rejects an oversized file before
      // allocation.
      if (source.getSize() > 2L * SizeLimit.UTILITIES.max) {
        long maxOtherScalars = 2L * SizeLimit.NODES.max + SizeLimit.ITEMS.max + 3;
        SizeLimit.UTILITIES.check(
            JsonCursor.read(source, JsonCursor::countScalars) - maxOtherScalars);
      }
      return JsonCursor.read(source, Format::detectJsonFormat);
    }
    if (containsMatch(head, "(?m)^# *(DATA TYPE|NUMBER ALTERNATIVES|ALTERNATIVE NAME \\d+) *:")
        || containsMatch(head, "\\A\\d+ *: *[{\\d][{}\\d, ]*+(\\R|\\z)")
        || containsMatch(head, "\\A\\d+ *\\R *[01] *, *[^\\d\\s].*\\R *[12] *,")
        || (extension.matches("[st]o[ci]|cat") && containsMatch(head, "\\A(#|\\d+\\s*\\R\\d+,)"))) {
      return PREFLIB;
    }
    if (containsMatch(head, "(?i)\\AMETA;*\\s*\\Rkey;value")) {
      throw source.createError(
          "",
          "this is a Pabulib vote on a budget, which chooses projects for everyone; multifair divides goods among agents, which is another problem");
    }
    if (containsMatch(head, "\\A(%PDF|<\\?xml|<!DOCTYPE|<html)")) {
      throw source.createError("", "this is a document or a workbook; open it and save it as CSV");
    }
    return TABLE;
  }

  private static void rejectBinaryFormats(Source source) throws IOException {
    String reason =
        switch (source.readSignature()) {
          case "d0cf11e0" ->
              "this is an old or a locked workbook; open the sheet and save it as CSV or .xlsx";
          case "934e554d" ->
              "this is a NumPy array; " + MessageFormatter.formatNumpyAdvice("numpy.load(FILE)");
          case String start when start.matches("50415231|4152524f|800[2-5].*") ->
              "this is a Parquet, Feather or pickle file; load it in pandas and save it with to_csv";
          case String start when start.startsWith("1f8b") ->
              "this file is compressed with gzip; unpack it first, or if R saved it, use write.csv";
          default -> "";
        };
    if (!reason.isEmpty()) {
      throw source.createError("", reason);
    }
  }

  private static boolean isJson(String head, String extension) {
    if (containsMatch(head, "\\A(\\{\\s*[\"}]|\\[\\s*[\\[{])")) {
      return true;
    }
    if (containsMatch(head, "\\A([{\\[]|/[/*])")) {
      return !extension.matches("csv|tsv");
    }
    return extension.equals("json")
        && (head.contains("\":") || !containsMatch(head, "[,;\t]|\\d \\d"));
  }

  private static boolean containsMatch(String text, String pattern) {
    return Pattern.compile(pattern).matcher(text).find();
  }

  private static Format detectJsonFormat(JsonCursor json) throws IOException {
    if (!json.isObject()) {
      return json.isList() ? FAIRPYX : JSON;
    }
    boolean isNativeFormat = false;
    boolean isEmpty = true;
    while (json.nextField()) {
      String key = json.getKey();
      if (key.equals("tree")) {
        return JSON;
      }
      if (key.equals("valuations")) {
        return FAIRPYX_INSTANCE;
      }
      isEmpty = false;
      isNativeFormat |= key.matches("format|items|description|children|utilities");
      if (json.isObject()) {
        // A tree under a misspelt key should get a suggestion, not be taken for an agent.
        while (json.nextField()) {
          isNativeFormat |= json.isList() && json.getKey().matches("children|utilities|costs");
          json.skipValue();
        }
      } else {
        json.skipValue();
      }
    }
    return isNativeFormat || isEmpty ? JSON : FAIRPYX;
  }
}
