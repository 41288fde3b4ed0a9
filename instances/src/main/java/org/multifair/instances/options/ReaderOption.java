package org.multifair.instances.options;

import java.nio.charset.Charset;
import java.util.List;
import java.util.function.Predicate;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.InputException;

/// The reader's options. This table is their only declaration: the command line builds its flags
/// and its help from it.
public enum ReaderOption {
  TREE(
      "--tree",
      Syntax.ofText("TREE"),
      "Put a hierarchy over the agents: Newick (inline or a file), balanced, comb, partial, flat or"
          + " groups:SIZE."),
  CHORES(
      "--chores",
      Syntax.FLAG,
      "The numbers are costs of chores. If none is positive, they are negated."),
  MISSING_COST(
      "--missing-cost",
      Syntax.ofPattern(
          "COST", "\\d{1,18}(\\.\\d{1,18}|/[1-9]\\d{0,17})?", "a number of at least 0"),
      "The cost of a chore for which a node states none; by default that is an error."),
  OWN_UTILITIES(
      "--own-utilities",
      Syntax.FLAG,
      "Read the numbers in a table's row for an internal node as its own utilities or costs."),
  NORMALIZE("--normalize", Syntax.FLAG, "Scale each leaf's utilities to sum to 1."),
  COPIES("--copies", Syntax.ofInteger("N", 1, Integer.MAX_VALUE), "Make N copies of every item."),
  MAX_COPIES(
      "--max-copies",
      Syntax.ofInteger("N", 1, Integer.MAX_VALUE),
      "Give no leaf more than N copies of one item."),
  CAPACITY(
      "--capacity",
      Syntax.ofInteger("N", 0, Integer.MAX_VALUE),
      "Give no leaf more than N goods in all."),
  MIN_LOAD(
      "--min-load",
      Syntax.ofInteger("N", 0, SizeLimit.GOODS.max),
      "Give every leaf at least N goods."),
  IGNORE_LIMITS("--ignore-limits", Syntax.FLAG, "Ignore the file's own copies and limits."),
  NEGATIVE(
      "--negative",
      Syntax.oneOf("MEANING", "zero", "forbidden"),
      "What a negative score stands for: zero or forbidden."),
  ROUND(
      "--round",
      Syntax.ofInteger("DIGITS", 1, Integer.MAX_VALUE),
      "Round decimal utilities to this many significant digits."),
  FLOATS(
      "--floats",
      Syntax.oneOf("MODE", "fractions", "exact"),
      "How to read a table's cell such as 0.16666666666666666: fractions (the default) gives 1/6,"
          + " and exact keeps it as written."),
  SCORES(
      "--scores",
      Syntax.ofText("RULE"),
      "How ballots, ranks and words become utilities: borda (the default), approval, a list such as"
          + " 5,3,1, or words such as good=2,fair=1."),
  CATEGORIES(
      "--categories",
      Syntax.oneOf("ORDER", "best-first", "worst-first"),
      "The order of a PrefLib file's categories: best-first or worst-first."),
  ROWS(
      "--rows",
      Syntax.oneOf("KIND", "agents", "items", "pairs"),
      "What a table's rows are: agents, items, or pairs of an agent and an item."),
  CELLS(
      "--cells",
      Syntax.oneOf("KIND", "utilities", "ranks", "choices"),
      "What a table's cells are: utilities, ranks, or choices that name items."),
  LEVELS(
      "--levels",
      Syntax.ofList("COLUMN"),
      "The columns of a table that name the levels of the tree, or none."),
  ITEMS(
      "--items",
      Syntax.ofList("COLUMN"),
      "The columns that rate the items, or the one that names them."),
  VALUES("--values", Syntax.ofText("COLUMN"), "The column of utilities, where the rows are pairs."),
  WEIGHTS(
      "--weights",
      Syntax.ofText("COLUMN"),
      "The column of weights, or one for each level with commas between, or none."),
  IGNORE(
      "--ignore",
      Syntax.ofList("COLUMN"),
      "Columns of a table to skip, by title, position or range."),
  IGNORE_ROWS(
      "--ignore-rows",
      Syntax.ofList("ROW"),
      "Rows of a table to skip, by number, range or name; none keeps all others, even totals."),
  SUM_WEIGHTS(
      "--sum-weights",
      Syntax.FLAG,
      "A group without a weight weighs what its children do together."),
  CAPACITY_FROM(
      "--capacity-from",
      Syntax.ofText("NAME"),
      "The column or row that has the agents' capacities, or none."),
  COPIES_FROM(
      "--copies-from",
      Syntax.ofText("NAME"),
      "The row or column that has the items' copies, or none."),
  CONFLICTS_FROM(
      "--conflicts-from",
      Syntax.ofText("COLUMN"),
      "The column that marks conflicts, where the rows are pairs, or none."),
  PARENTS(
      "--parents",
      Syntax.ofText("COLUMN"),
      "The column in which each row names its parent, or none."),
  PATH(
      "--path",
      Syntax.ofPattern("SEPARATOR", "(?s).+", "a separator such as /, or indent"),
      "What separates the parts of names that are paths; or indent, or none."),
  PLAIN("--plain", Syntax.FLAG, "Infer nothing about a table: no title or name has a meaning."),
  HEADER(
      "--header",
      Syntax.ofPattern("ROW", "none|\\d{1,9}", "a row's number or none"),
      "The number of a table's header row, or none."),
  DECIMAL(
      "--decimal",
      Syntax.ofPattern("MARK", "(?i)point|dot|comma|[.,]", "point or comma"),
      "A table's decimal mark: point or comma."),
  DELIMITER(
      "--delimiter",
      Syntax.ofPattern(
          "CHAR",
          "(?i)point|dot|comma|semicolon|tab|\\\\t|space|[\\x00-\\uffff&&[^\"\r\n]]",
          "comma, semicolon, tab, space or one character"),
      "What separates a table's cells: comma, semicolon, tab, space or a character."),
  ENCODING(
      "--encoding",
      new Syntax(
          "NAME",
          false,
          name -> name.matches("\\p{Alnum}[\\w.:+-]*") && Charset.isSupported(name),
          "an encoding such as UTF-8, windows-1251 or GBK"),
      "The file's encoding, such as windows-1251, if the detected one is wrong."),
  SHEET("--sheet", Syntax.ofText("NAME"), "A workbook's sheet, by name or number.");

  /// The values that an option accepts; `expected` describes them in an error message.
  private record Syntax(String label, boolean isList, Predicate<String> test, String expected) {
    static final Syntax FLAG = new Syntax("", false, String::isEmpty, "no value");

    static Syntax ofText(String label) {
      return new Syntax(label, false, _ -> true, "");
    }

    static Syntax ofList(String label) {
      return new Syntax(label, true, _ -> true, "");
    }

    static Syntax ofPattern(String label, String regex, String expected) {
      return new Syntax(label, false, value -> value.matches(regex), expected);
    }

    static Syntax oneOf(String label, String... values) {
      return ofPattern(
          label,
          "(?i)" + String.join("|", values),
          MessageFormatter.joinWords(List.of(values), "or"));
    }

    static Syntax ofInteger(String label, int min, int max) {
      return new Syntax(
          label,
          false,
          value ->
              value.matches("\\d{1,10}")
                  && Long.parseLong(value) >= min
                  && Long.parseLong(value) <= max,
          "an integer of at least " + min + " and at most " + max);
    }
  }

  // Syntax is immutable, but holds a lambda.
  @SuppressWarnings("ImmutableEnumChecker")
  private final Syntax syntax;

  private final String flag;
  private final String description;

  ReaderOption(String flag, Syntax syntax, String description) {
    this.flag = flag;
    this.syntax = syntax;
    this.description = description;
  }

  /// Returns the command-line flag, such as `--ignore-rows`.
  public String getFlag() {
    return flag;
  }

  /// Returns the placeholder for the value in the help text; empty if it takes no value.
  public String getLabel() {
    return syntax.label();
  }

  public String getDescription() {
    return description;
  }

  public boolean takesValue() {
    return !syntax.label().isEmpty();
  }

  /// Returns whether the value is a comma-separated list, which a repeated flag extends.
  public boolean isList() {
    return syntax.isList();
  }

  /// Returns whether a further value extends this option: a reading may skip more than the user
  /// did.
  public boolean isCumulative() {
    return this == IGNORE || this == IGNORE_ROWS;
  }

  void validate(String value) {
    if (!syntax.test().test(value)) {
      throw new InputException(
          getFlag(), "expected " + syntax.expected() + ", not " + MessageFormatter.quote(value));
    }
  }
}
