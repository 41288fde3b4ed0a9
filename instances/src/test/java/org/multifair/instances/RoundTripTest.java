package org.multifair.instances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.multifair.instances.Samples.READER;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.instances.support.CsvEscaper;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Node;
import org.multifair.model.RandomInstances;
import org.multifair.model.Valuation;

class RoundTripTest {
  private static final List<String> NAMES =
      List.of(
          "=1+1",
          "'=1",
          "'t Hof",
          "<b>",
          "a_b%",
          "\"x\"",
          "7",
          "1,000",
          "-2",
          "@a",
          "Weight",
          "Total",
          "a;1;2",
          "a\t3\tb",
          "two\nlines",
          "#1",
          "(é):",
          "root",
          "sep=;",
          "capacity",
          "copies",
          "entitlement",
          "conflict",
          "NA",
          "yes",
          "item",
          "id",
          "Timestamp",
          "2026-03-02 09:14:07",
          "a@b.org",
          "First choice",
          "Rank 1",
          "Response ID",
          "'",
          "{\"a");

  @Provide
  Arbitrary<Instance> provideInstancesWithReservedNames() {
    return ModelArbitraries.from(
        random -> assignRandomNames(RandomInstances.generateInstance(random, 6, 4), random));
  }

  @Property(seed = "11", tries = 500)
  void everyFormatRoundTrips(@ForAll("provideInstancesWithReservedNames") Instance instance) {
    assertThat(READER.parse(InstanceWriter.toJson(instance))).isEqualTo(instance);
    assertThat(READER.parse(InstanceWriter.toJsonLine(instance))).isEqualTo(instance);
    assertThat(InstanceWriter.toJsonLine(instance)).doesNotContain("\n");
    assertThat(Newick.parse(Newick.format(instance.hierarchy()))).isEqualTo(instance.hierarchy());
    if (instance.hierarchy().size() > 1) {
      assertSameBelowTheRoot(READER.parse(InstanceWriter.toCsv(instance)), instance);
    }
  }

  @Test
  void combOfMaxDepthRoundTrips() {
    Hierarchy comb = TreeClass.COMB.withLeaves(1001);
    Instance instance = Instance.of(comb, Collections.nCopies(1001, Valuation.of(1, 2)));
    assertThat(comb.height()).isEqualTo(1000);
    assertThat(READER.parse(InstanceWriter.toJson(instance))).isEqualTo(instance);
    assertThat(READER.withOptions("--tree", Newick.format(comb)).adjust(instance, "comb"))
        .isEqualTo(instance);
    assertSameBelowTheRoot(READER.parse(InstanceWriter.toCsv(instance)), instance);
  }

  @Test
  void escapesFormulas() {
    assertThat(CsvEscaper.escape("=1+1")).isEqualTo("'=1+1");
    assertThat(CsvEscaper.escape("@a,\"b\"")).isEqualTo("\"'@a,\"\"b\"\"\"");
    assertThat(CsvEscaper.escape("9/10")).isEqualTo("9/10");
    assertThat(InstanceWriter.toCsv(READER.parse("{\"=A1\": {\"+x\": 0.5}}")))
        .isEqualTo("level1,weight,'+x\n'=A1,,0.5\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"{\"items\": [], \"tree\": {\"utilities\": []}}", "{\" a\": [1]}"})
  void csvWriterRejectsUnrepresentableInstances(String json) {
    Instance instance = READER.parse(json);
    assertThatThrownBy(() -> InstanceWriter.toCsv(instance))
        .hasMessageContaining("a table cannot hold");
  }

  private static void assertSameBelowTheRoot(Instance actual, Instance expected) {
    assertThat(actual.items()).isEqualTo(expected.items());
    assertThat(actual.utilities()).isEqualTo(expected.utilities());
    assertThat(listNonRootNodes(actual.hierarchy()))
        .isEqualTo(listNonRootNodes(expected.hierarchy()));
  }

  private static List<List<Object>> listNonRootNodes(Hierarchy tree) {
    return IntStream.range(1, tree.size())
        .mapToObj(node -> List.<Object>of(tree.parent(node), tree.name(node), tree.weight(node)))
        .toList();
  }

  private static Instance assignRandomNames(Instance instance, Random random) {
    Hierarchy tree = Hierarchy.of(assignRandomNames(instance.hierarchy(), 0, "top", random));
    List<String> items = shuffleNames(random).subList(0, instance.itemCount());
    return Instance.of(tree, items, instance.utilities())
        .withDescription(shuffleNames(random).get(0));
  }

  private static Node assignRandomNames(Hierarchy tree, int node, String name, Random random) {
    Iterator<String> names = shuffleNames(random).iterator();
    List<Node> children =
        Arrays.stream(tree.children(node))
            .mapToObj(child -> assignRandomNames(tree, child, names.next(), random))
            .toList();
    return new Node(name, tree.weight(node), children);
  }

  private static List<String> shuffleNames(Random random) {
    List<String> names = new ArrayList<>(NAMES);
    Collections.shuffle(names, random);
    return names;
  }
}
