package org.multifair.instances.generate;

import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;

/// A class of utilities that the literature studies.
public enum UtilityClass {
  /// Any numbers of at least 0.
  ANY("any"),
  /// No utility is 0.
  POSITIVE("positive"),
  /// Each utility is 0 or 1.
  BINARY("binary"),
  /// The whole instance has at most two utilities, both positive.
  BIVALUED("bivalued"),
  /// Some order of the items goes from best to worst for every leaf, ties allowed.
  ORDERED("ordered");

  private final String id;

  UtilityClass(String id) {
    this.id = id;
  }

  /// Returns whether the instance is in this class. Renaming items or leaves does not change that.
  public boolean contains(Instance instance) {
    return switch (this) {
      case ANY -> true;
      case POSITIVE -> collectValues(instance).first().signum() > 0;
      case BINARY ->
          List.of(BigFraction.ZERO, BigFraction.ONE).containsAll(collectValues(instance));
      case BIVALUED -> POSITIVE.contains(instance) && collectValues(instance).size() <= 2;
      case ORDERED ->
          IntStream.range(0, instance.itemCount())
              .allMatch(g ->
                  IntStream.range(0, g)
                      .allMatch(h -> isNoWorse(instance, g, h) || isNoWorse(instance, h, g)));
    };
  }

  /// Returns the distinct utilities of `instance`.
  private static NavigableSet<BigFraction> collectValues(Instance instance) {
    NavigableSet<BigFraction> values = new TreeSet<>();
    for (Valuation row : instance.utilities()) {
      IntStream.range(0, row.size()).mapToObj(row::get).forEach(values::add);
    }
    return values;
  }

  private static boolean isNoWorse(Instance instance, int item, int other) {
    return instance.utilities().stream().allMatch(row -> row.compare(item, other) >= 0);
  }

  /// Returns the name in lower case, as on the command line.
  @Override
  public String toString() {
    return id;
  }
}
