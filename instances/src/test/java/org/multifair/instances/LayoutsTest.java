package org.multifair.instances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.multifair.instances.Samples.READER;
import static org.multifair.instances.Samples.assertRejected;
import static org.multifair.instances.Samples.collectWarnings;
import static org.multifair.instances.Samples.formatRows;

import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.multifair.model.CancellationToken;
import org.multifair.model.Fractions;
import org.multifair.model.Instance;
import org.multifair.model.Limit;

/// Files as other tools export them. In layouts.txt each is followed by its instance or its error
/// ("->"), by the start of each warning ("!"), and by each reading that the error lists ("?").
class LayoutsTest {
  static Stream<Named<String>> provideSamples() {
    return Samples.loadLayouts().stream()
        .map(sample -> sample.split("\n", 2))
        .map(parts -> Named.of(parts[0], parts[1]));
  }

  @ParameterizedTest
  @MethodSource("provideSamples")
  void readsOrRejectsSampleAsExpected(String sample) {
    String text = sample.substring(0, sample.indexOf("\n-> ") + 1);
    List<String> expected = sample.substring(text.length() + 3).lines().toList();
    if (expected.get(0).startsWith("refused: ")) {
      assertRejected(text, expected.get(0).substring("refused: ".length()));
      assertThat(describeReadings(READER, text)).isEqualTo(expected.subList(1, expected.size()));
      return;
    }
    assertThat(formatInstance(READER.parse(text))).isEqualTo(expected.get(0));
    assertThat(collectWarnings(READER, text))
        .zipSatisfy(
            expected.subList(1, expected.size()),
            (warning, start) -> assertThat(warning).startsWith("input: " + start.substring(2)));
  }

  private static List<String> describeReadings(InstanceReader reader, String text) {
    return catchThrowable(() -> reader.parse(text)) instanceof AmbiguousInputException ambiguous
        ? ambiguous.getReadings().stream()
            .map(AmbiguousInputException.Reading::options)
            .map(options ->
                "? " + options + " -> " + formatInstance(reader.withOptions(options).parse(text)))
            .toList()
        : List.of();
  }

  /// Formats the root's children with any weights but 1, the goods, the utilities and the limits.
  static String formatInstance(Instance instance) {
    String tree = instance.hierarchy().toString().replaceAll(":1(?=[,)(])", "");
    return tree.substring(tree.indexOf('('))
        + " "
        + instance.items()
        + " "
        + instance.utilities()
        + instance.limits().stream()
            .map(limit ->
                " %d has <= %d of %s"
                    .formatted(
                        limit.node(), limit.atMost(), Objects.toString(limit.items(), "all")))
            .collect(Collectors.joining(";"));
  }

  @Test
  void optionsSelectColumnsOfPairRows() {
    String scores = "pA,~Ann1,0.5\npA,~Bob1,0.2\npB,~Ann1,-1\n";
    InstanceReader pairs = READER.withOptions("--rows", "pairs").withOptions("--levels", "2");
    assertThat(formatInstance(pairs.withOptions("--negative", "zero").parse(scores)))
        .isEqualTo("(~Ann1, ~Bob1) [pA, pB] [[1/2, 0], [1/5, 0]]");
    assertThat(pairs.withOptions("--negative", "forbidden").parse(scores).limits())
        .containsExactly(Limit.forbidden(1, List.of("pB")));
    assertThat(
            formatInstance(
                pairs.withOptions("--levels", "1").parse("11,101,5\n11,102,1\n12,101,2\n12,102,6")))
        .isEqualTo("(11, 12) [101, 102] [[5, 1], [2, 6]]");
    assertRejected("reviewer,paper,score\nAnn,P1,1\nAnn,P1,2", "row 3", "already have row 2");
    String twoValueColumns = "reviewer,paper,bid,affinity\nAnn,P1,1,7\nAnn,P2,2,8\n";
    assertRejected(twoValueColumns, "[--values bid] or [--values affinity]");
    assertThat(formatRows(READER.withOptions("--values", "affinity").parse(twoValueColumns)))
        .isEqualTo("[[7, 8]]");
  }

  @Test
  void readsMorePairRowsThanNodeLimit() {
    String text =
        IntStream.range(0, 101_000)
            .mapToObj(row -> "r" + row / 1000 + ",p" + row % 1000 + ",1\n")
            .collect(Collectors.joining("", "reviewer,paper,score\n", ""));
    assertThat(READER.parse(text).utilities())
        .hasSize(101)
        .allMatch(row -> row.total().intValue() == 1000);
  }

  @Test
  void optionsSelectCellAndRowKinds() {
    String numbers = "name,a,b,c\nAnn,1,3,2\nBob,2,,1\n";
    assertThat(formatRows(READER.withOptions("--cells", "ranks").parse(numbers)))
        .isEqualTo("[[2, 0, 1], [1, 0, 2]]");
    assertThat(
            formatRows(
                READER
                    .withOptions("--cells", "ranks")
                    .withOptions("--scores", "9,5")
                    .parse(numbers)))
        .isEqualTo("[[9, 0, 5], [5, 0, 9]]");
    assertThat(
            formatInstance(
                READER
                    .withOptions("--cells", "choices", "--scores", "approval")
                    .parse("name,wanted\nAnn,\"a, b\"\nBob,c\n")))
        .isEqualTo("(Ann, Bob) [a, b, c] [[1, 1, 0], [0, 0, 1]]");
    assertThat(
            formatInstance(
                READER
                    .withOptions("--scores", "Yes, please=3,meh=1/2,own=conflict")
                    .parse("name;a;b\nAnn;yes, please;own\nBob;Meh;2\n")))
        .isEqualTo("(Ann, Bob) [a, b] [[3, 0], [1/2, 2]] 1 has <= 0 of [b]");
    assertThat(
            formatRows(
                READER.withOptions("--scores", "5,3,1").parse("name,a,b,c\nAnn,yes,maybe,no")))
        .isEqualTo("[[5, 3, 1]]");
    assertThat(formatRows(READER.withOptions("--rows", "items").parse("1 2 3\n4 5 6")))
        .isEqualTo("[[1, 4], [2, 5], [3, 6]]");
  }

  @Test
  void selectsColumnsByRange() {
    String table = "name,a,b,c,d\nAnn,1,2,3,4\n";
    assertThat(READER.withOptions("--ignore", "4-").parse(table).items()).containsExactly("a", "b");
    assertThat(READER.withOptions("--items", "b..d").parse(table).items())
        .containsExactly("b", "c", "d");
    assertRejected(
        READER.withOptions("--ignore", "2-9"), table, "not a range of the table's 5 columns");
  }

  @Test
  void roundsFloatingPointNoiseOnlyWithRoundOption() {
    String noisy = "[[0.30000000000000004, 1.000000000000000056e-01, \"1/3\"]]";
    assertThat(collectWarnings(READER, noisy)).singleElement().asString().contains("--round 15");
    assertThat(formatRows(READER.withOptions("--round", "15").parse(noisy)))
        .isEqualTo("[[3/10, 1/10, 1/3]]");
    assertThat(collectWarnings(READER, "[[0.5488135039273248, 100000000000000000001]]")).isEmpty();
  }

  @Test
  void warnsOfAnInstanceWithoutItems() {
    assertThat(collectWarnings(READER, "{\"Ann\": []}").toString()).contains("no items");
  }

  @Test
  void recoversFractionsOnlyFromATablesCells() {
    String table = "name,a,b\nAnn,0.16666666666666666,0.30000000000000004\n";
    assertThat(formatRows(READER.parse(table))).isEqualTo("[[1/6, 3/10]]");
    assertThat(READER.withOptions("--floats", "exact").parse(table).utilities())
        .isEqualTo(READER.parse("[[0.16666666666666666, 0.30000000000000004]]").utilities())
        .isNotEqualTo(READER.parse(table).utilities());
  }

  @Property(seed = "8", tries = 300)
  void recoversEveryFractionFromItsDouble(
      @ForAll @IntRange(min = 1, max = 100_000) int numerator,
      @ForAll @IntRange(min = 1, max = 10_000) int denominator) {
    String cell = Double.toString((double) numerator / denominator);
    // A shorter decimal is taken as it is written, even if it is also the nearest double.
    BigFraction expected =
        new BigDecimal(cell).precision() < 15
            ? Fractions.parse(cell)
            : BigFraction.of(numerator, denominator);
    assertThat(READER.parse("name,a\nAnn," + cell).utilities().getFirst().get(0))
        .isEqualTo(expected);
  }

  @Test
  void readsAParentTableOfMaximalDepth() {
    String text =
        IntStream.range(1, 999)
            .mapToObj(depth -> "n%d,n%d,,\nx%1$d,n%2$d,%1$d,1\n".formatted(depth, depth - 1))
            .collect(Collectors.joining("", "unit,parent,a,b\nn0,,,\n", "last,n998,0,7\n"));
    Instance instance = READER.withOptions("--ignore", "none").parse(text);
    assertThat(instance.hierarchy().height()).isEqualTo(999);
    assertThat(instance.hierarchy().leafCount()).isEqualTo(999);
  }

  @Test
  void stopsReadingOnceCancelled() {
    String table =
        IntStream.range(0, 1000)
            .mapToObj(row -> "agent" + row + ",5,7\n")
            .collect(Collectors.joining("", "name,a,b\n", ""));
    for (int pollCount : new int[] {0, 500, 2500}) {
      InstanceReader reader = READER.withCancellation(CancellationToken.afterPolls(pollCount));
      assertThatThrownBy(() -> reader.parse(table)).isInstanceOf(CancellationException.class);
    }
    assertThatThrownBy(() ->
            READER
                .withCancellation(CancellationToken.afterPolls(5))
                .parse(Samples.JSON + " ".repeat(1 << 20)))
        .isInstanceOf(CancellationException.class);
  }

  @Test
  void zeroLimitClearsUtilitiesWithOrWithoutItemList() {
    String json =
"""
{"items": ["a", "b"], "tree": {"children": [
  {"utilities": [1, 2], "limits": [{%s"atMost": 0}]}, {"utilities": [3, 4]}]}}
""";
    assertThat(formatRows(READER.parse(json.formatted(""))))
        .isEqualTo(formatRows(READER.parse(json.formatted("\"items\": [\"a\", \"b\"], "))))
        .isEqualTo("[[0, 0], [3, 4]]");
    String forEachLeaf =
        "{\"limits\": [{\"items\": [\"a\"], \"atMost\": 0}], " + json.formatted("").substring(1);
    assertThat(formatRows(READER.parse(forEachLeaf))).isEqualTo("[[0, 0], [0, 4]]");
  }
}
