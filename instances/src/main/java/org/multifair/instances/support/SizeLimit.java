package org.multifair.instances.support;

import org.multifair.model.InputException;

/// The maximum sizes of an input. Items and utilities are the distinct ones; only the goods count
/// each copy. The limit on digits is in `Fractions`.
public enum SizeLimit {
  NODES(100_000, "100,000 nodes"),
  ITEMS(100_000, "100,000 items"),
  GOODS(10_000_000, "10 million goods"),
  UTILITIES(50_000_000, "50 million utilities"),
  COLUMNS(16_384, "16,384 columns in a workbook"),
  CELLS(5_000_000, "5 million filled cells in a workbook"),
  SHEET_TEXT(100_000_000, "100 million characters in a workbook's cells"),
  DEPTH(1_000, "1,000 levels of depth"),
  CHARACTERS(1_000_000, "a million characters in a name or text, and 1,000 digits in a number"),
  BYTES(512 << 20, "512 MB a file");

  public final int max;
  private final String description;

  SizeLimit(int max, String description) {
    this.max = max;
    this.description = description;
  }

  public String formatViolation() {
    return "past the limit of " + description;
  }

  /// Throws an [InputException] that names this limit if `count` exceeds it.
  public void check(long count) {
    if (count > max) {
      throw new InputException(formatViolation());
    }
  }

  /// Parses `digits`; throws if the number exceeds this limit.
  public int parseWithinLimit(String digits) {
    double count = Double.parseDouble(digits);
    check((long) count);
    return (int) count;
  }

  /// Checks the size of a one-level instance, before its rows are allocated.
  public static void checkFlat(long agentCount, long itemCount) {
    NODES.check(agentCount + 1);
    ITEMS.check(itemCount);
    UTILITIES.check(agentCount * itemCount);
  }
}
