package org.multifair.instances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.multifair.instances.Samples.READER;
import static org.multifair.instances.Samples.assertRejected;
import static org.multifair.instances.Samples.collectWarnings;
import static org.multifair.instances.Samples.formatRows;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.RandomInstances;

class LimitsTest {
  private static final Instance LIMITED = READER.parse(Samples.WITH_UPPER_LIMITS);

  @Test
  void readsFormatTwo() {
    assertThat(LIMITED.items()).containsExactly("rice", "milk", "van", "van", "van");
    assertThat(formatRows(LIMITED))
        .isEqualTo("[[2, 0, 4, 4, 4], [1, 3, 4, 4, 4], [1, 1, 1, 1, 1]]");
    assertThat(LIMITED.limits())
        .containsExactly(
            new Limit(Limit.EACH_LEAF, Set.of("van"), 2),
            new Limit(Limit.EACH_LEAF, Set.of("rice", "milk"), 1),
            Limit.capacity(1, 3),
            Limit.forbidden(2, List.of("milk")));
    assertThat(InstanceWriter.toJsonLine(LIMITED)).startsWith("{\"format\":2,");
  }

  @Test
  void writesFormatOneWithoutLimits() {
    Instance plain = READER.withOptions("--ignore-limits").parse(Samples.WITH_UPPER_LIMITS);
    assertThat(formatRows(plain)).isEqualTo("[[2, 1, 4], [1, 3, 4], [1, 1, 1]]");
    assertThat(InstanceWriter.toJsonLine(plain)).startsWith("{\"format\":1,");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "copies": 3 | "copies": 0 | expected at least 1 copy
          "copies": 3 | "copies": 1.5 | a whole number of goods
          "copies": 3 | "copies": 1e30 | each copy counted, this is past the limit of 10 million goods
          "copies": 3 | "copes": 3 | did you mean "copies"?
          "capacity": 3 | "capacity": -1 | line 5, column 36: expected a whole number
          ["milk"] } | ["mlik"] } | line 6, column 63: unknown item "mlik"; did you mean "milk"?
          , "atMost": 2 | '' | line 3, column 14: this limit has no "atMost"
          """)
  void reportsErrorLocationAndCause(String original, String replacement, String message) {
    assertRejected(Samples.WITH_UPPER_LIMITS.replace(original, replacement), message);
  }

  @Provide
  Arbitrary<Instance> provideInstancesWithUpperLimits() {
    return ModelArbitraries.from(random -> RandomInstances.generateWithUpperLimits(random, 5, 6));
  }

  @Property(seed = "21")
  void writersPreserveOrRejectUpperLimits(
      @ForAll("provideInstancesWithUpperLimits") Instance instance) {
    assertSameGoodsAndBounds(READER.parse(InstanceWriter.toJson(instance)), instance);
    String table;
    try {
      table = InstanceWriter.toCsv(instance);
    } catch (IllegalArgumentException error) {
      assertThat(error).hasMessageContaining("a table cannot hold");
      return;
    }
    assertSameGoodsAndBounds(READER.parse(table), instance);
  }

  private static void assertSameGoodsAndBounds(Instance actual, Instance expected) {
    assertThat(actual.items()).isEqualTo(expected.items());
    assertThat(actual.utilities()).isEqualTo(expected.utilities());
    assertThat(collectUpperBounds(actual)).isEqualTo(collectUpperBounds(expected));
  }

  /// Returns the minimum upper bound for each node and item set, however the limits express it.
  private static Map<List<Object>, Integer> collectUpperBounds(Instance instance) {
    Map<List<Object>, Integer> bounds = new HashMap<>();
    for (Limit limit : instance.limits()) {
      Set<String> items =
          instance.items().stream().filter(limit::counts).collect(Collectors.toSet());
      List<Set<String>> sets =
          limit.forbids() ? items.stream().map(Set::of).toList() : List.of(items);
      for (int node :
          limit.node() == Limit.EACH_LEAF
              ? instance.hierarchy().leaves()
              : new int[] {limit.node()}) {
        sets.forEach(set -> bounds.merge(List.of(node, set), limit.atMost(), Math::min));
      }
    }
    return bounds;
  }

  @Test
  void writesCopiesCapacitiesAndConflictsToCsv() {
    Instance instance = LIMITED.withLimits(LIMITED.limits().subList(2, 4));
    assertThat(InstanceWriter.toCsv(instance).lines())
        .containsExactly(
            "level1,level2,capacity,weight,rice,milk,van",
            "North,,3,,,,",
            "North,Lille,,,2,conflict,4",
            "North,Arras,,,1,3,4",
            "Nice,,,,1,1,1",
            "copies,,,,1,1,3");
    assertThatThrownBy(() -> InstanceWriter.toCsv(LIMITED)).hasMessageContaining("use JSON");
  }

  @Test
  void optionsAddCopiesAndLimits() {
    Instance instance =
        READER
            .withOptions("--copies", "2")
            .withOptions("--max-copies", "1")
            .withOptions("--capacity", "3")
            .parse("name,a,b\nAnn,1,conflict\nBob,2,3");
    assertThat(instance.items()).containsExactly("a", "a", "b", "b");
    assertThat(instance.limits())
        .containsExactly(
            Limit.capacity(Limit.EACH_LEAF, 3),
            new Limit(Limit.EACH_LEAF, Set.of("a"), 1),
            new Limit(Limit.EACH_LEAF, Set.of("b"), 1),
            Limit.forbidden(1, List.of("b")));
    assertThat(
            collectWarnings(READER.withOptions("--copies", "2"), Samples.WITH_UPPER_LIMITS)
                .toString())
        .contains("replaces");
    assertRejected(READER.withOptions("--copies", "6000000"), "[[1, 2]]", "10 million goods");
    assertThatThrownBy(() -> READER.withOptions("--copies", "0")).hasMessageContaining("--copies");
  }

  @Test
  void treeOptionPreservesLeafLimits() {
    String table = "name,capacity,a,b\nAnn,1,1,conflict\nBob,,2,3\nCy,2,1,1\ncopies,,2,1";
    assertThat(
            LayoutsTest.formatInstance(
                READER.withOptions("--tree", "((Cy,Bob)X,Ann)").parse(table)))
        .isEqualTo(
            "(X:2(Cy, Bob), Ann) [a, a, b] [[1, 1, 1], [2, 2, 3], [1, 1, 0]] 4 has <= 1 of all; 4 has <= 0 of [b]; 2 has <= 2 of all");
    assertRejected(
        READER.withOptions("--tree", "flat"),
        Samples.WITH_UPPER_LIMITS,
        "\"North\", which has a limit",
        "--ignore-limits");
    assertThat(
            READER
                .withOptions("--tree", "flat")
                .withOptions("--ignore-limits")
                .parse(Samples.WITH_UPPER_LIMITS)
                .limits())
        .isEmpty();
  }

  @Test
  void readsFairpyxLimitsAsMapsListsAndScalars() {
    String lists =
        """
        {"valuations": [[1, 2, 3], [4, 5, 6]], "item_capacities": [2, 1, 0], "agent_capacities": 2,
         "agent_conflicts": {"1": [0, 2]}, "item_conflicts": [[1], [0], []]}\
        """;
    assertThat(LayoutsTest.formatInstance(READER.parse(lists)))
        .isEqualTo(
            "(a1, a2) [g1, g1, g2] [[1, 1, 2], [0, 0, 5]] -1 has <= 1 of [g1]; -1 has <= 1 of [g1, g2]; 1 has <= 2 of all; 2 has <= 2 of all; 2 has <= 0 of [g1]");
    assertThat(
            READER
                .parse(
                    "{\"valuations\": {\"Ann\": {\"x\": 1}}, \"item_capacities\": {\"x\": 1, \"y\": 1}}")
                .items())
        .containsExactly("x", "y");
    assertThat(collectWarnings(READER, lists.replace("[0, 2]", "[7]")).toString())
        .contains("absent item \"7\"");
    String withItemWeights = lists.replace("{\"val", "{\"item_weights\": [2, 1, 1], \"val");
    assertThat(READER.parse(withItemWeights)).isEqualTo(READER.parse(lists));
    assertThat(collectWarnings(READER, withItemWeights).toString())
        .contains("counts items, not credits");
  }
}
