package org.multifair.instances.internal.table.cells;

import java.util.regex.Pattern;

/// Recognizes dates and times of day, however a locale spells them.
public final class Times {
  private static final Pattern DATE =
      Pattern.compile(
          "(?<!\\d)((19|20)\\d\\d ?[-/.年년] ?\\d\\d? ?[-/.月월] ?\\d\\d?|\\d\\d?[-/.] ?\\d\\d?[-/.] ?(19|20)\\d\\d|\\d\\d?/\\d\\d?/\\d\\d|\\d\\d[-.]\\d\\d[-.]\\d\\d"
              + "|\\d\\d?(st|nd|rd|th|er|\\.)?[ -](de )?\\p{L}{3,10}\\.?,?[ -](de )?(19|20)\\d\\d|\\d\\d?-\\p{L}{3}-\\d\\d|\\p{L}{3}\\.? \\d\\d?(st|nd|rd|th)?,? (19|20)\\d\\d"
              + "|(19|20)\\d{6}T\\d+)(?!\\d)");
  private static final Pattern SECONDS = Pattern.compile("\\d:\\d\\d:(?!00)\\d\\d");

  private static final Pattern CLOCK =
      Pattern.compile("(?i).*\\d:\\d\\d:\\d\\d.*|\\d\\d?:\\d\\d\\h?([ap]m)?");
  private static final int MAX_LENGTH = 70;

  private Times() {}

  public static boolean isDateOrTime(String text) {
    return text.length() < MAX_LENGTH
        && (DATE.matcher(text).find() || CLOCK.matcher(text).matches());
  }

  public static boolean hasSeconds(String text) {
    return SECONDS.matcher(text).find();
  }

  /// Returns whether it could count seconds since 1970 or a spreadsheet's days, or be a date's
  /// digits.
  public static boolean isNumericTime(String number) {
    return number.matches("1\\d{9}(\\d{3})?([.,]\\d+)?|4\\d{4}([.,]\\d+)?|20\\d{6}(\\d{6})?");
  }
}
