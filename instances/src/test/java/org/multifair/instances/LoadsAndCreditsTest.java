package org.multifair.instances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.multifair.instances.Samples.READER;
import static org.multifair.instances.Samples.assertRejected;
import static org.multifair.instances.Samples.collectWarnings;

import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.model.Allocation;
import org.multifair.model.Checker;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.RandomInstances;

/// Format 3, and fairpyx's categories and target weights.
class LoadsAndCreditsTest {
  private static final int EACH = Limit.EACH_LEAF;

  private static final String CATEGORIES =
      """
      {"valuations": {"Ann": {"mon-am": 9, "mon-pm": 8, "tue": 1}, "Bob": {"tue": 9}},
       "item_categories": {"mon-am": "mon", "mon-pm": "mon", "tue": "tue"},
       "category_capacities": {"mon": 1, "tue": 2}}\
      """;

  private static final String CREDITS =
      """
      {"valuations": {"Ann": {"art": 9, "law": 8, "math": 1}, "Bob": {"math": 9}},
       "item_weights": {"art": 4, "law": 4, "math": 4},
       "agent_target_weights": {"Ann": 4, "Bob": 8}}\
      """;

  @Test
  void readsFormatThree() {
    Instance instance = READER.parse(Samples.WITH_LOWER_LIMITS);
    assertThat(instance.limits())
        .containsExactly(
            new Limit(EACH, null, 1, 4, Map.of()),
            new Limit(EACH, Set.of("law", "art"), 0, 12, Map.of("law", 6, "art", 3)),
            new Limit(1, Set.of("law"), 1, Integer.MAX_VALUE, Map.of()));
    assertThat(InstanceWriter.toJsonLine(instance))
        .startsWith("{\"format\":3,")
        .contains(
            "{\"items\":{\"law\":6,\"art\":3},\"atMost\":12}",
            "{\"items\":[\"law\"],\"atLeast\":1}");
    Instance withoutLowerLimits =
        READER.parse(
            Samples.WITH_LOWER_LIMITS
                .replaceAll("\"atLeast\": 1", "\"atLeast\": 0")
                .replaceAll(": [63]([,}])", ": 1$1"));
    assertThat(InstanceWriter.toJsonLine(withoutLowerLimits)).startsWith("{\"format\":2,");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "law": 6 | "law": 0 | line 4, column 32: expected at least 1 credit
          "law": 6 | "law": 1.5 | expected a whole number
          "law": 6 | "law": 1e10 | expected at most 2,147,483,646
          "law": 6 | "lwa": 6 | unknown item "lwa"; did you mean "law"?
          "atMost": 12 | "atMost": 1e10 | with credits, "atMost" may be at most 2,147,483,646
          "atLeast": 1, | "atLeast": -1, | line 3, column 26: expected a whole number
          "atLeast": 1, | "atleast": 1, | did you mean "atLeast"?
          """)
  void reportsErrorLocationAndCause(String original, String replacement, String message) {
    assertRejected(Samples.WITH_LOWER_LIMITS.replace(original, replacement), message);
  }

  @Provide
  Arbitrary<Instance> provideInstancesWithLowerLimits() {
    return ModelArbitraries.from(random -> RandomInstances.generateWithLowerLimits(random, 5, 6));
  }

  @Property(seed = "1", tries = 200)
  void jsonPreservesAndCsvRejectsLowerBoundsAndCredits(
      @ForAll("provideInstancesWithLowerLimits") Instance instance) {
    Instance read = READER.parse(InstanceWriter.toJson(instance));
    assertThat(read.limits()).containsExactlyInAnyOrderElementsOf(instance.limits());
    assertThat(read.utilities()).isEqualTo(instance.utilities());
    if (instance.limits().stream().anyMatch(l -> l.atLeast() > 0 || !l.credits().isEmpty())) {
      assertThatThrownBy(() -> InstanceWriter.toCsv(instance))
          .hasMessageContaining("a table cannot hold");
    }
  }

  @Test
  void minLoadOptionAddsAndTreeOptionPreservesLowerBounds() {
    assertThat(READER.withOptions("--min-load", "2").parse("[[1, 2]]").limits())
        .containsExactly(Limit.leastLoad(EACH, 2));
    assertThat(READER.withOptions("--min-load", "0").parse("[[1, 2]]").limits()).isEmpty();
    assertThatThrownBy(() -> READER.withOptions("--min-load", "-1"))
        .hasMessageContaining("--min-load");
    assertThat(READER.withOptions("--tree", "(Bob,Ann)").parse(Samples.WITH_LOWER_LIMITS).limits())
        .contains(new Limit(2, Set.of("law"), 1, Integer.MAX_VALUE, Map.of()));
  }

  @Test
  void categoryCapacityAppliesToEveryAgent() {
    assertThat(READER.parse(CATEGORIES).limits())
        .containsExactly(
            new Limit(EACH, Set.of("mon-am", "mon-pm"), 1), new Limit(EACH, Set.of("tue"), 2));
    assertRejected(
        CATEGORIES.replace("{\"mon\": 1", "{\"mno\": 1"), "category \"mon\" has no capacity");
    assertRejected(CATEGORIES.replace("\"tue\": 2", "\"tue\": -2"), "line 3", "whole number");
    assertRejected(CATEGORIES.replace("item_categories", "remarks"), "item_categories is missing");
    assertThat(
            collectWarnings(READER, CATEGORIES.replace("{\"mon\": 1, \"tue\": 2}", "null"))
                .toString())
        .contains("has no effect");
    assertThat(READER.withOptions("--ignore-limits").parse(CATEGORIES).limits()).isEmpty();
  }

  @Test
  void convertsTargetToCapacityForEqualWeights() {
    assertThat(READER.parse(CREDITS).limits())
        .containsExactly(Limit.capacity(1, 1), Limit.capacity(2, 2));
    assertRejected(CREDITS.replace("\"Bob\": 8", "\"Bob\": -8"), "line 3", "at least 0");
    assertRejected(CREDITS.replace("\"Bob\": 8", "\"Bob\": 1e30"), "line 3", "round them");
  }

  @Property(seed = "2", tries = 200)
  void bundleMayExceedTargetByItsHeaviestItem(
      @ForAll @Size(5) List<@IntRange(max = 11) Integer> weightsInHalves,
      @ForAll @IntRange(max = 49) int targetInQuarters) {
    double[] weights = weightsInHalves.stream().mapToDouble(halves -> halves / 2.0).toArray();
    double target = targetInQuarters / 4.0;
    Instance instance =
        READER.parse(
            "{\"valuations\": [[1, 1, 1, 1, 1]], \"item_weights\": %s, \"agent_target_weights\": %s}"
                .formatted(Arrays.toString(weights), target));
    for (int subset = 0; subset < 1 << weights.length; subset++) {
      int bits = subset;
      int[] owners =
          IntStream.range(0, 5)
              .map(item -> (bits >> item) % 2 == 1 ? 1 : Allocation.NOBODY)
              .toArray();
      var bundle =
          IntStream.range(0, 5)
              .filter(item -> owners[item] == 1)
              .mapToDouble(item -> weights[item])
              .summaryStatistics();
      assertThat(Checker.brokenLimits(Allocation.of(instance, owners)).isEmpty())
          .isEqualTo(bundle.getSum() <= target || bundle.getSum() - bundle.getMax() < target);
    }
  }

  @Test
  void sizeLimitsCountDistinctItems() {
    Instance seats =
        READER.withOptions("--copies", "150000").parse("[" + "[1, 2],".repeat(999) + "[1, 2]]");
    assertThat(seats.itemCount()).isEqualTo(300_000);
    String listed = "{\"a1\": [" + "\"g1\",".repeat(149_999) + "\"g1\"]}";
    for (String text : List.of(listed, "agent,g1,g2\na1,150000,0")) {
      assertThat(readAllocation(text, seats).bundle(1)).hasSize(150_000);
    }
    assertThatThrownBy(() -> readAllocation("agent,g1,g2\na1,150001,0", seats))
        .hasMessageContaining("has only 150000 copies");
  }

  private static Allocation readAllocation(String text, Instance instance) {
    return AllocationReader.read(
        instance, new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), "given");
  }
}
