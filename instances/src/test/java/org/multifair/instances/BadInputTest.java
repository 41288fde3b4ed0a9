package org.multifair.instances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.multifair.instances.Samples.READER;
import static org.multifair.instances.Samples.assertRejected;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;

class BadInputTest {
  private static final List<String> FILES =
      List.of(
          Samples.JSON,
          Samples.WITH_UPPER_LIMITS,
          Samples.CSV,
          "Title\n" + Samples.CSV.replace(',', ';').replace('.', ','),
          Samples.CSV.replace(',', '\t'),
          Samples.RANKINGS,
          Samples.CATEGORIES,
          "{\"valuations\": {\"Ann\": {\"rice\": 8}, \"Bob\": {\"tea\": 1}}, \"x\": 1}",
          "[[8, 7], [1, 2]]",
          "2 3\n1 2 3\n4 5 6\n1 1 1\n",
          "1,2.5\n3,4\n");

  private static final List<String> MUTATION_TOKENS =
      List.of(
          "\"",
          ",",
          ";",
          "\t",
          "\n",
          "\r",
          " ",
          "{",
          "}",
          "[",
          "]",
          "(",
          ")",
          ":",
          "#",
          "'",
          "/",
          "-",
          ".",
          "%",
          "0",
          "1",
          "é",
          "\\",
          "null",
          "1e999999999",
          "1000000000000",
          "weight");

  private static final List<String> EXPORTS =
      Samples.loadLayouts().stream()
          .map(sample -> sample.substring(sample.indexOf('\n') + 1, sample.indexOf("\n-> ")))
          .toList();

  private record InputFile(String name, String hexBytes) {}

  @Provide
  Arbitrary<InputFile> provideMutatedFiles() {
    return ModelArbitraries.from(BadInputTest::generateMutatedFile);
  }

  @Provide
  Arbitrary<String> provideMutatedTrees() {
    return ModelArbitraries.from(random -> mutate("((a:5,'b c':1/2)N,[x](,));", random));
  }

  @Provide
  Arbitrary<String> provideMutatedAnswers() {
    return ModelArbitraries.from(
        random -> mutate("{\"format\": 1, \"allocation\": {\"Lille\": [\"rice\"]}}", random));
  }

  private static InputFile generateMutatedFile(Random random) {
    List<String> files = random.nextBoolean() ? FILES : EXPORTS;
    String text = mutate(files.get(random.nextInt(files.size())), random);
    byte[] bytes =
        text.getBytes(random.nextInt(8) == 0 ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8);
    if (bytes.length > 0 && random.nextInt(6) == 0) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
    }
    String name = List.of("in", "in.csv", "in.json", "in.cat").get(random.nextInt(4));
    return new InputFile(name, HexFormat.of().formatHex(bytes));
  }

  @Property(seed = "5", tries = 5000)
  void readsOrRejectsMutatedFile(@ForAll("provideMutatedFiles") InputFile file) {
    try {
      Instance instance = Samples.read(HexFormat.of().parseHex(file.hexBytes()), file.name());
      assertThat(READER.parse(InstanceWriter.toJson(instance))).isEqualTo(instance);
    } catch (InputException e) {
      assertReadableMessage(e, file.name());
    }
  }

  @Property(seed = "6", tries = 1000)
  void readsOrRejectsMutatedTreeAndAllocation(
      @ForAll("provideMutatedTrees") String newick,
      @ForAll("provideMutatedAnswers") String answer) {
    try {
      Hierarchy tree = Newick.parse(newick);
      assertThat(Newick.parse(Newick.format(tree))).isEqualTo(tree);
    } catch (InputException e) {
      assertReadableMessage(e, "tree");
    }
    Instance instance = READER.parse(Samples.JSON);

    InputStream in = new ByteArrayInputStream(answer.getBytes(StandardCharsets.UTF_8));
    try {
      assertThat(AllocationReader.read(instance, in, "answer").isComplete()).isFalse();
    } catch (InputException e) {
      assertReadableMessage(e, "answer");
    }
  }

  private static void assertReadableMessage(InputException error, String source) {
    assertThat(error.getMessage())
        .startsWith(source + ": ")
        .doesNotContain("\n", "Exception", "Feature", "REDACTED", "For input string")
        .hasSizeLessThan(error instanceof AmbiguousInputException ? 1000 : 500);
  }

  private static String mutate(String original, Random random) {
    StringBuilder text = new StringBuilder(original);
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      int startIndex = random.nextInt(text.length() + 1);
      int endIndex =
          Math.min(text.length(), startIndex + random.nextInt(random.nextBoolean() ? 3 : 30));
      switch (random.nextInt(8)) {
        case 0 -> text.setLength(startIndex);
        case 1, 2 -> text.delete(startIndex, endIndex);
        case 3 -> text.insert(startIndex, text.substring(startIndex, endIndex));
        default ->
            text.replace(
                startIndex,
                Math.min(endIndex, startIndex + 1),
                MUTATION_TOKENS.get(random.nextInt(MUTATION_TOKENS.size())));
      }
    }
    return text.toString();
  }

  @Test
  void rejectsNumbersOverDigitLimit() {
    assertRejected("[[1e999999999]]", "1,000 digits");
    assertRejected("[[" + "9".repeat(1001) + "]]", "1,000 digits");
    assertRejected("[[" + "9".repeat(100_000) + "]]", "1,000 digits");
    assertRejected("name,g\nAnn," + "9".repeat(1_100_000), "a cell", "1,000 digits");
    assertRejected("name,g\nAnn,1e999999999", "row 2, column 2", "1,000 digits");
    assertThat(READER.parse("[[" + "9".repeat(1000) + "]]").itemCount()).isEqualTo(1);
  }

  @Test
  void rejectsNestingOverDepthLimit() {
    assertRejected("[".repeat(1_000_000), "1,000 levels");
    assertRejected("{\"a\":".repeat(1_000_000), "1,000 levels");
    assertRejected("{\"tree\":" + "{\"children\":[".repeat(1001) + "{}", "1,000 levels");
    assertRejected("l,".repeat(1001) + "g\n" + "a,".repeat(1001) + "1", "1,000 levels");
    assertThatThrownBy(() -> Newick.parse("(".repeat(1_000_000)))
        .hasMessageContaining("1,000 levels");
    assertThatThrownBy(() -> TreeClass.COMB.withLeaves(1002)).hasMessageContaining("1,000 levels");
  }

  @Test
  void rejectsCountsOverSizeLimits() {
    assertRejected(Samples.RANKINGS.replace("2: 3", "1000000000000: 3"), "line 8", "100,000 nodes");
    assertRejected("# NUMBER ALTERNATIVES: 1000000000000", "100,000 items");
    assertRejected("# NUMBER ALTERNATIVES: 100000\n501: 1", "50 million utilities");
    assertRejected("1000000000000 3\n1 2 3", "100,000 nodes");
    assertRejected("[" + "[1],".repeat(100_000) + "[1]]", "100,000 nodes");
    assertRejected("[[" + "1,".repeat(100_000) + "1]]", "100,000 items");
    assertRejected("1,".repeat(1_000_000), "100,000 items");
    String sparse =
        IntStream.range(0, 7100)
            .mapToObj(item -> "{\"g" + item + "\": 1}")
            .collect(Collectors.joining(",", "[", "]"));
    assertRejected(sparse, "50 million utilities");
  }

  @Test
  void rejectsFileOverByteLimit(@TempDir Path directory) throws IOException {
    Path file = directory.resolve("huge.csv");
    try (RandomAccessFile sparseFile = new RandomAccessFile(file.toFile(), "rw")) {
      sparseFile.setLength((512L << 20) + 1);
    }
    assertThatThrownBy(() -> READER.read(file)).hasMessageContaining("512 MB a file");
  }

  @Test
  void readsStreamLargerThanMemoryBuffer() {
    assertThat(READER.parse(Samples.JSON + " ".repeat(9 << 20)))
        .isEqualTo(READER.parse(Samples.JSON));
  }
}
