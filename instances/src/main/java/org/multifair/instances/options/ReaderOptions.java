package org.multifair.instances.options;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.Direction;
import org.multifair.model.InputException;

/// The options given for reading a file. Immutable. An absent option leaves its choice to the
/// reader.
///
/// @param values each option's value as on the command line; empty for one that takes no value
public record ReaderOptions(Map<ReaderOption, String> values) {
  public static final ReaderOptions EMPTY = new ReaderOptions(Map.of());

  /// The value that says that no row or column has an option's role.
  public static final String NONE = "none";

  /// What one row of a table is about.
  public enum Rows {
    AGENTS("agents"),
    ITEMS("items"),
    PAIRS("pairs");

    private final String keyword;

    Rows(String keyword) {
      this.keyword = keyword;
    }

    @Override
    public String toString() {
      return keyword;
    }
  }

  /// What the cells of a table say about the items.
  public enum Cells {
    UTILITIES("utilities"),
    RANKS("ranks"),
    CHOICES("choices");

    private final String keyword;

    Cells(String keyword) {
      this.keyword = keyword;
    }

    @Override
    public String toString() {
      return keyword;
    }
  }

  /// @throws InputException if a value is invalid for its option
  public ReaderOptions {
    values = Collections.unmodifiableMap(new LinkedHashMap<>(values));
    values.forEach(ReaderOption::validate);
  }

  public static ReaderOptions of(ReaderOption option, String value) {
    return EMPTY.with(option, value);
  }

  /// Returns one alternative for each of the `values` of `option`.
  public static List<ReaderOptions> listAlternatives(ReaderOption option, Object... values) {
    return Stream.of(values).map(value -> of(option, value.toString())).toList();
  }

  /// Parses command-line arguments such as `--cells ranks --plain`.
  public static ReaderOptions parse(List<String> arguments) {
    ReaderOptions options = EMPTY;
    for (Iterator<String> remaining = arguments.iterator(); remaining.hasNext(); ) {
      String flag = remaining.next();
      ReaderOption option =
          Stream.of(ReaderOption.values())
              .filter(known -> known.getFlag().equals(flag))
              .findFirst()
              .orElseThrow(
                  () -> new InputException("unknown option " + MessageFormatter.quote(flag)));
      if (option.takesValue() && !remaining.hasNext()) {
        throw new InputException(flag, "expected a value");
      }
      options = options.with(option, option.takesValue() ? remaining.next() : "");
    }
    return options;
  }

  /// Returns these options with `value` appended to a cumulative option, or replacing another's
  /// value.
  public ReaderOptions with(ReaderOption option, String value) {
    Map<ReaderOption, String> changed = new LinkedHashMap<>(values);
    changed.merge(option, value, (old, added) -> option.isCumulative() ? old + "," + added : added);
    return new ReaderOptions(changed);
  }

  /// Applies [#with] for each of `others`.
  public ReaderOptions withAll(ReaderOptions others) {
    ReaderOptions merged = this;
    for (Map.Entry<ReaderOption, String> entry : others.values.entrySet()) {
      merged = merged.with(entry.getKey(), entry.getValue());
    }
    return merged;
  }

  /// Returns the arguments that [#parse] turns back into these options.
  public List<String> toArguments() {
    List<String> arguments = new ArrayList<>();
    values.forEach((option, value) ->
        arguments.addAll(
            option.takesValue() ? List.of(option.getFlag(), value) : List.of(option.getFlag())));
    return List.copyOf(arguments);
  }

  public boolean has(ReaderOption option) {
    return values.containsKey(option);
  }

  public boolean hasAny(ReaderOption... options) {
    return Stream.of(options).anyMatch(this::has);
  }

  /// Returns whether `option` has the value `keyword`, ignoring case.
  public boolean hasValue(ReaderOption option, String keyword) {
    return keyword.equalsIgnoreCase(values.get(option));
  }

  public @Nullable String get(ReaderOption option) {
    return values.get(option);
  }

  /// Returns the elements of a list option; empty if it is absent.
  public List<String> getList(ReaderOption option) {
    String list = values.get(option);
    return list == null ? List.of() : List.of(list.split(","));
  }

  /// Returns the value of a numeric option, with 0 for `none`.
  public @Nullable Integer getInteger(ReaderOption option) {
    String value = values.get(option);
    return value == null ? null : Integer.valueOf(value.equals(NONE) ? "0" : value);
  }

  /// Returns the character that `--decimal` or `--delimiter` names.
  public @Nullable Character getCharacter(ReaderOption option) {
    String value = values.get(option);
    if (value == null) {
      return null;
    }
    return switch (value.toLowerCase(Locale.ROOT)) {
      case "point", "dot" -> '.';
      case "comma" -> ',';
      case "semicolon" -> ';';
      case "tab", "\\t" -> '\t';
      case "space" -> ' ';
      default -> value.charAt(0);
    };
  }

  /// Returns the direction that `--chores` states, or else goods.
  public Direction getDirection() {
    return has(ReaderOption.CHORES) ? Direction.CHORES : Direction.GOODS;
  }

  public @Nullable Rows getRows() {
    return findKeyword(ReaderOption.ROWS, Rows.values());
  }

  public @Nullable Cells getCells() {
    return findKeyword(ReaderOption.CELLS, Cells.values());
  }

  private <T> @Nullable T findKeyword(ReaderOption option, T[] keywords) {
    for (T keyword : keywords) {
      if (hasValue(option, keyword.toString())) {
        return keyword;
      }
    }
    return null;
  }

  /// Returns the arguments, quoted for a POSIX shell.
  @Override
  public String toString() {
    return String.join(
        " ", toArguments().stream().map(MessageFormatter::quoteShellArgument).toList());
  }
}
