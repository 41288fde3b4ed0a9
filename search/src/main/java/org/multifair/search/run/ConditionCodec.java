package org.multifair.search.run;

import java.util.List;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.InputException;
import org.multifair.model.Notion;
import org.multifair.model.TreeShape;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.conditions.Definitions;

/// Converts conditions to and from their stored form: the paper's nine notions in upper snake case,
/// the others by name. The definitions of a notion given as text follow its name, so a changed
/// definition makes a different run.
final class ConditionCodec {
  private static final String DEFINITIONS_SEPARATOR = " where ";

  private ConditionCodec() {}

  /// A caller's own condition, of which a journal stores only the name.
  private record OpaqueCondition(String name, String stored) implements Condition {
    @Override
    public List<Comparison> comparisons(TreeShape tree, int node) {
      throw new InputException(
          "only the program that defines the condition \"" + name + "\" can check it");
    }

    @Override
    public String toString() {
      return name;
    }
  }

  static String write(Condition condition) {
    if (condition instanceof Notion notion) {
      return Codec.toStoredName(notion);
    }
    if (condition instanceof OpaqueCondition named) {
      return named.stored();
    }
    String definitions = String.join("\n", Definitions.formatLines(condition));
    String stored =
        definitions.isEmpty()
            ? condition.toString()
            : condition + DEFINITIONS_SEPARATOR + definitions;
    Condition restored = read(stored);
    if (!(restored instanceof OpaqueCondition) && !restored.equals(condition)) {
      throw new InputException(
          "your condition has the name of the built-in " + restored + "; give it another toString");
    }
    return stored;
  }

  /// Restores the spaces in `/ 3 / 4`, which releases up to 0.3.0 stored as `/ 3/4`.
  private static String migrateDivisors(String definitions) {
    return definitions.replaceAll("(?<=/ [\\d.]{1,40}|/[\\d.]{1,40})/(?=\\d)", " / ");
  }

  static Condition read(String stored) {
    for (Notion notion : Notion.values()) {
      if (Codec.toStoredName(notion).equals(stored)) {
        return notion;
      }
    }
    String name = stored;
    try {
      Definitions defined = Definitions.NONE;
      int separatorIndex = stored.indexOf(DEFINITIONS_SEPARATOR);
      if (separatorIndex >= 0) {
        defined =
            defined.with(
                migrateDivisors(stored.substring(separatorIndex + DEFINITIONS_SEPARATOR.length())));
        // Cut only after parsing: the name of a caller's condition may contain the separator.
        name = stored.substring(0, separatorIndex);
      }
      return Conditions.parse(name, defined);
    } catch (InputException _) {
      return new OpaqueCondition(name, stored);
    }
  }
}
