package org.multifair.search.run;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.multifair.model.InputException;

/// Shard `index` of `count`, numbered from 1, which runs every `count`-th unit.
public record Shard(int index, int count) {
  public static final Shard WHOLE = new Shard(1, 1);

  public Shard {
    if (index < 1 || index > count) {
      throw new InputException(
          "shard must be I/N with I from 1 to N, but was " + index + "/" + count);
    }
  }

  /// Parses `I/N`.
  public static Shard parse(String text) {
    Matcher match = Pattern.compile("(\\d{1,9})/(\\d{1,9})").matcher(text);
    if (!match.matches()) {
      throw new InputException("shard must be I/N, as in 3/8, but was \"" + text + '"');
    }
    return new Shard(Integer.parseInt(match.group(1)), Integer.parseInt(match.group(2)));
  }
}
