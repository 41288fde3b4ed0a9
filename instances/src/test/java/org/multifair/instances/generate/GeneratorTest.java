package org.multifair.instances.generate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.multifair.instances.InstanceReader;
import org.multifair.instances.InstanceWriter;
import org.multifair.instances.Newick;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;

class GeneratorTest {
  private static Generator createGenerator(
      String tree, int nodeCount, int itemCount, String model) {
    return Generator.of(Trees.withNodes(tree, nodeCount), itemCount, Preferences.parse(model));
  }

  /// Published studies are reproduced from their seeds, so these checksums must never change.
  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "uniform 3411534927",
        "mallows:0.2,0.8 2360665906",
        "mallows:1,0.99 2798496661",
        "resampling:0.6,0.2 4153879386",
        "resampling:0.3,0.8,1.5 1204413259",
        "cost:0.3,0.8 4169936411",
        "correlated:0.8,0.2 2907641055"
      })
  void seedDeterminesInstance(String model, long checksum) {
    Instance instance =
        createGenerator("random", 40, 300, model).withWeights(Weights.RANDOM).generate(5, 3);
    CRC32 crc = new CRC32();
    crc.update(instance.toString().getBytes(StandardCharsets.UTF_8));
    assertThat(crc.getValue()).as(model).isEqualTo(checksum);
  }

  @Test
  void instancesDependOnSeedAndIndexButNotThreads() {
    Generator generator = createGenerator("comb", 15, 15, "correlated:0.2,0.8");
    List<Instance> serial = IntStream.range(0, 50).mapToObj(i -> generator.generate(1, i)).toList();
    assertThat(IntStream.range(0, 50).parallel().mapToObj(i -> generator.generate(1, i)).toList())
        .isEqualTo(serial);
    assertThat(serial.stream().map(Instance::utilities)).doesNotHaveDuplicates();
    assertThat(generator.generate(2, 0).utilities()).isNotEqualTo(serial.get(0).utilities());
  }

  @ParameterizedTest
  @EnumSource(Model.class)
  void normalizedRowsSumToOneAndRoundTrip(Model model) {
    // With two items, many leaves draw only zeros at first.
    Generator generator =
        Generator.of(Trees.withNodes("comb", 31), 2, model.listStudySettings().get(0))
            .normalizing();
    for (int index = 0; index < 30; index++) {
      Instance instance = generator.generate(1, index);
      assertThat(instance.utilities()).allMatch(row -> row.total().equals(BigFraction.ONE));
      assertThat(InstanceReader.standard().parse(InstanceWriter.toJson(instance)))
          .isEqualTo(instance);
    }
  }

  @ParameterizedTest
  @EnumSource(Model.class)
  void generatesSingleLeafAndZeroItemInstances(Model model) {
    Preferences preferences = model.listStudySettings().get(0);
    assertThat(Generator.of(Trees.withLeaves("comb", 1), 3, preferences).generate(1, 0).itemCount())
        .isEqualTo(3);
    assertThat(Generator.of(Trees.withLeaves("comb", 3), 0, preferences).generate(1, 0).itemCount())
        .isZero();
  }

  @Test
  void commonValuationsShareRows() {
    Generator generator =
        Generator.of(Trees.of(Newick.parse("(((,),),,(,(,)))")), 9, Preferences.of(Model.UNIFORM));
    Function<Valuations, List<Integer>> firstEqualRowIndexes =
        kind -> {
          List<Valuation> rows = generator.withValuations(kind).generate(1, 0).utilities();
          return rows.stream().map(rows::indexOf).toList();
        };
    assertThat(firstEqualRowIndexes.apply(Valuations.GENERAL)).containsExactly(0, 1, 2, 3, 4, 5, 6);
    assertThat(firstEqualRowIndexes.apply(Valuations.ROOT_CHILD_COMMON))
        .containsExactly(0, 0, 0, 3, 4, 4, 4);
    assertThat(firstEqualRowIndexes.apply(Valuations.ALL_COMMON)).containsOnly(0);
  }

  @Property(seed = "1")
  void randomTreesHaveTheirSizeAndNoOnlyChild(
      @ForAll @IntRange(min = 3, max = 32) int size, @ForAll long seed) {
    Preferences preferences = Preferences.of(Model.UNIFORM);
    Hierarchy byNodes =
        Generator.of(Trees.withNodes("random", size), 0, preferences).generate(seed, 0).hierarchy();
    Hierarchy byLeaves =
        Generator.of(Trees.withLeaves("random", size), 0, preferences)
            .generate(seed, 0)
            .hierarchy();
    assertThat(byNodes.size()).isEqualTo(size);
    assertThat(byLeaves.leafCount()).isEqualTo(size);
    assertThat(IntStream.range(0, size).map(byNodes::childCount)).isSubsetOf(0, 2, 3, 4);
  }

  @Test
  void givenTreeKeepsWeightsByDefault() {
    Hierarchy tree = Newick.parse("((a:5,b:1),c:1/2)");
    Generator generator = Generator.of(Trees.of(tree), 1, Preferences.of(Model.UNIFORM));
    assertThat(generator.generate(1, 0).hierarchy()).isEqualTo(tree);
    assertThat(
            generator
                .withWeights(Weights.LEAF_COUNT)
                .generate(1, 0)
                .hierarchy()
                .hasLeafCountWeights())
        .isTrue();
  }

  @Test
  void errorsNameTheCause() {
    assertThatThrownBy(() -> Preferences.parse("mallows")).hasMessageContaining("mallows:0.2,0.2");
    assertThatThrownBy(() -> Preferences.parse("cost:0.3,1.5"))
        .hasMessageContaining("phi of the model cost");
    assertThatThrownBy(() -> Preferences.parse("cost:x,1")).hasMessageContaining("\"x\"");
    assertThatThrownBy(() -> Preferences.parse("malows:0,0")).hasMessageContaining("choose from");
    assertThatThrownBy(() -> Trees.withNodes("random", 2)).hasMessageContaining("no random tree");
    assertThatThrownBy(() -> createGenerator("flat", 1000, 100_000, "uniform"))
        .hasMessageContaining("50 million");
    assertThatThrownBy(() -> createGenerator("comb", 3, 2, "cost:0,0").normalizing().generate(1, 0))
        .hasMessageContaining("values nothing");
  }
}
