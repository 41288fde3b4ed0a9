package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.search.run.Codec;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/// Tests that `verifier/verify_hunt.py` accepts the certificates of hunts, and rejects mutated
/// ones.
class HuntVerifierTest {
  private static final String ALL_TREES =
      "--normalized --max-leaves 3 --max-items 4 --weights real";
  private static final String WITH_CASES = "--notion pess-wef1 --tree (((,),),(,),(,)) --items 4";
  private static final String WITH_PRODUCTS =
      "--notion agno-wef:1/2,3/4 --normalized --tree ((,),) --items 4 --weights real";

  private final Random random = new Random(24);

  @TempDir Path workDirectory;
  private Path certificateDirectory;

  @BeforeEach
  void setUp() {
    Subprocesses.assumeInstalled("python3");
    certificateDirectory = workDirectory.resolve("proof");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--notion opt-wefx --normalized --max-leaves 3 --max-items 2 --weights real",
        "--notion pess-wefx --tree (,) --items 4",
        "--notion pess-wef1 --chores --max-leaves 3 --max-items 3 --weights real",
        "--notion agno-wwef1 --chores --normalized --tree ((,),) --items 3 --weights real",
        "--notion own-wef1+agno-wef:1,1 --tree ((,),) --items 3 --weights real",
        "--notion agno-wprop1 --tree ((,),,) --items 3 --weights real",
        "--notion leaves-ef1+po --chores --tree (,) --items 3",
        "--notion opt-wef1 --normalized --tree ((a:2,(b)):3,c) --items 3",
        "--notion agno-wef1 --normalized --tree ((,,),) --items 3 --weights real",
        "--notion pess-wef:1,1 --max-leaves 4 --max-height 2 --max-items 3 --weights real --max-ratio 5/2"
      })
  void acceptsHuntProof(String scope) throws Exception {
    assertThat(runHunt(scope).err()).contains("with the proof");
    assertThat(runVerifier(0))
        .contains("Claim: under " + scope.split(" ", -1)[1])
        .endsWith("Proved.\n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "for k in cousins: value(j) / w(j) >= without_highest(2, mix(k)) / w(k)|((:1,:1):1,(:2,:2):1)",
        "for k in siblings(parent): agno(parent) >= without_highest(1, agno(k))|((,),(,))",
        "value(j) + highest(1, mix(root outside j)) >= 1/8 * agno(root)|((,),) --weights real",
        "for k in siblings: without_lowest(2, cost(j)) / w(j) <= (mix(k) + lowest(1, cost(j))) / w(k)|((,),) --chores --weights real",
        "for k in siblings: value(j) / w(j) + highest(2, own(k)) / w(j) >= share(j) * own(k) / w(k)|((:2,:1),)"
      })
  void acceptsAndPrintsUserRule(String ruleAndScope) throws Exception {
    String[] parts = ruleAndScope.split("\\|", -1);
    runHunt(
        "--items 3 --notion mine --tree " + parts[1],
        "--define",
        "estimate mix = 1/2*pess + 1/3*agno",
        "--define",
        "mine: " + parts[0]);
    assertThat(runVerifier(0)).contains("mine: " + parts[0]).endsWith("Proved.\n");
  }

  @Test
  void rejectsChangedRuleEstimateOrDirection() throws Exception {
    String rule = "for k in siblings: without_highest(1, cost(j)) / w(j) <= mix(k) / w(k)";
    runHunt(
        "--chores --tree ((,),) --items 3 --notion mine",
        "--define",
        "estimate mix = 1/2*pess + 1/2*agno",
        "--define",
        "mine: " + rule);
    assertThat(runVerifier(0))
        .contains("3 chores; real costs", "estimate mix = 1/2 * pess + 1/2 * agno");
    assertThat(assertIndexMutationRejected(index -> index.remove("chores"))).contains("line ");
    for (String changed :
        List.of(
            rule.replace("highest", "lowest"),
            rule.replace("(1,", "(0,"),
            rule.replace("<=", ">="),
            rule.replace("mix", "opt"),
            rule.replace("mix", "own"))) {
      assertThat(
              assertIndexMutationRejected(
                  index -> index.withObject("/definitions").put("mine", changed)))
          .contains("line ");
    }
    assertThat(
            assertIndexMutationRejected(index ->
                index.withObject("/definitions").put("estimate mix", "1/4 * pess + 1/2 * agno")))
        .contains("line ");
  }

  @Test
  void rejectsGoodsProofAsClaimAboutChores() throws Exception {
    runHunt("--notion pess-wef1 --tree ((,),) --items 3");
    assertThat(assertIndexMutationRejected(index -> index.put("chores", true))).contains("line ");
  }

  @Test
  void mergesShardsIntoOneProof() throws Exception {
    Path runDirectory = workDirectory.resolve("run");
    runHunt(ALL_TREES, "--out", runDirectory, "--shard", "2/2");
    assertThat(certificateDirectory).doesNotExist();
    runHunt(ALL_TREES, "--out", runDirectory, "--shard", "1/2");
    assertThat(runVerifier(0))
        .contains("2 to 3 leaves", "all positive real weights; 1 to 4 items; normalized");
  }

  @Test
  void truncatedJournalResumesToTheSameProof() throws Exception {
    Path runDirectory = workDirectory.resolve("run");
    runHunt(ALL_TREES, "--out", runDirectory);
    String expected = runVerifier(0);
    try (FileChannel journal =
        FileChannel.open(runDirectory.resolve("units-1-of-1.jsonl"), StandardOpenOption.WRITE)) {
      journal.truncate(journal.size() / 2);
    }
    certificateDirectory = workDirectory.resolve("resumed");
    runHunt(ALL_TREES, "--out", runDirectory);
    assertThat(runVerifier(0)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--max-utility 2",
        "--item-kinds 1",
        "--utilities binary",
        "--weights free --max-weight 2"
      })
  void unsupportedScopeWritesQueriesOnly(String setting) throws Exception {
    assertThat(runHunt("--max-leaves 2 --max-items 2 " + setting).err())
        .contains("will hold queries only");
    assertThat(certificateDirectory.resolve("README.md")).content().contains("holds queries only");
    assertThat(runVerifier(2)).contains("UNREADABLE: the directory holds queries only");
  }

  @Test
  void rejectsMissingTreeOrCell() throws Exception {
    runHunt(ALL_TREES);
    Predicate<String> isFlat = file -> readProofLines(file).getFirst().contains("[[],[],[]]");
    assertThat(assertRejectedWithoutFiles(isFlat)).contains("nothing clears the tree (,,)");
    for (int round = 0; round < 4; round++) {
      assertThat(assertRejectedWithoutFiles(pickRandom(listProofFiles())::equals))
          .contains("nothing clears");
    }
  }

  @Test
  void rejectsWiderClaim() throws Exception {
    runHunt(ALL_TREES + " --max-ratio 3");
    assertThat(assertScopeMutationRejected(scope -> scope.put("maxLeaves", 4).put("maxHeight", 3)))
        .contains("nothing clears");
    assertThat(assertScopeMutationRejected(scope -> scope.put("maxItems", 5)))
        .contains("with 5 items");
    assertThat(assertScopeMutationRejected(scope -> scope.put("maxRatio", "3.001")))
        .contains("nothing clears");
    assertThat(assertScopeMutationRejected(scope -> scope.remove("maxRatio")))
        .contains("nothing clears");
    assertThat(assertScopeMutationRejected(scope -> scope.put("normalized", false)))
        .contains("need not satisfy");
    for (String stronger : List.of("agno-wef", "agno-wefx", "opt-wef1", "agno-wef:0.99,0")) {
      assertThat(assertIndexMutationRejected(index -> index.put("notion", stronger)))
          .contains("line ");
    }
  }

  @Test
  void rejectsMissingAllocationOrStep() throws Exception {
    runHunt(ALL_TREES);
    for (int round = 0; round < 2; round++) {
      for (String keyword : List.of("unfair", "farkas", "resolve")) {
        assertLineMutationRejected(keyword, line -> List.of());
      }
      assertThat(
              assertLineMutationRejected(
                  "unfair", line -> List.of("given " + line.split(" ", -1)[1])))
          .contains("need not satisfy");
    }
    assertThat(assertLineMutationRejected("unfair", line -> List.of(line.replaceAll(" \\d+$", ""))))
        .contains("owners, but found");
    assertThat(assertLineMutationRejected("unfair", line -> List.of(line.replaceAll("\\d+$", "0"))))
        .contains("only leaves");
  }

  @Test
  void rejectsForgedRefutation() throws Exception {
    runHunt("--tree (,) --items 2");
    assertThat(assertStepsRejected("or", "given 0")).contains("need not satisfy");
    assertThat(assertStepsRejected("or", "unfair 0 1 1"))
        .contains("does not follow from the unfairness");
    assertThat(assertStepsRejected(">= 0 -1", "farkas 0 1")).contains("no inequality is strict");
    assertThat(assertStepsRejected("> 0 1", "farkas 0 1")).contains("can be above 0");
    assertThat(assertStepsRejected("> 0 1", "farkas 0 -1")).contains("not positive");
    assertThat(assertStepsRejected("and", "disjuncts 0")).contains("not a disjunction");
    assertThat(assertStepsRejected("or", "or 0", "conjunct 1 0")).contains("no such conjunct");
    assertThat(assertStepsRejected("resolve 0")).contains("not defined");
    assertThat(assertStepsRejected("and", "given 0")).contains("no contradiction");
    assertThat(assertStepsRejected()).contains("no contradiction");
    // A valid refutation, but of a case that contains no instance.
    assertThat(assertStepsRejected("or", "case 0", "given 0", "disjuncts 0", "resolve 0 1"))
        .contains("nothing clears");
  }

  @Test
  void rejectsMissingCaseOrDifferentWeights() throws Exception {
    runHunt(WITH_CASES);
    assertThat(runVerifier(0)).contains("Refutations: 4.");
    assertThat(assertRejectedWithoutFiles(pickRandom(listProofFiles())::equals))
        .contains("nothing clears");
    assertThat(assertScopeMutationRejected(scope -> scope.put("weights", "real")))
        .contains("nothing clears");
    assertThat(assertScopeMutationRejected(scope -> scope.withArray("weights").set(0, "4")))
        .contains("nothing clears");
  }

  @Test
  void rejectsEnlargedCellOrMissingCorner() throws Exception {
    runHunt(WITH_PRODUCTS);
    assertThat(runVerifier(0)).endsWith("Proved.\n");
    String file =
        pickRandom(
            listProofFiles().stream()
                .filter(name -> readProofLines(name).getFirst().contains("corners"))
                .toList());
    assertThat(assertHeaderMutationRejected(file, header -> header.putArray("cell")))
        .contains("less than the cell");
    assertThat(
            assertHeaderMutationRejected(
                file, header -> ((ArrayNode) header.at("/products/0/corners")).remove(1)))
        .contains("a corner is missing");
    assertThat(assertHeaderMutationRejected(file, header -> header.withArray("pickers").set(0, 1)))
        .contains("pickers must be leaves");
  }

  private CliRun runHunt(String scope, Object... extraArguments) {
    String command = "hunt --target existence --method exact " + scope + " --certificate";
    CliRun run =
        CliRun.runLine(
            command,
            Stream.concat(Stream.of(certificateDirectory), Stream.of(extraArguments)).toArray());
    assertThat(run.exitCode()).as(run.err()).isZero();
    return run;
  }

  private String runVerifier(int expectedExitCode) throws Exception {
    String verifier = Subprocesses.REPOSITORY.resolve("verifier/verify_hunt.py").toString();
    return Subprocesses.run(
        new ProcessBuilder("python3", "-B", verifier, certificateDirectory.toString())
            .directory(workDirectory.toFile()),
        expectedExitCode);
  }

  /// Asserts that the verifier fails while `file` has `contents`, and returns its output.
  private String assertRejected(String file, byte[] contents) throws Exception {
    byte[] original = Files.readAllBytes(certificateDirectory.resolve(file));
    Files.write(certificateDirectory.resolve(file), contents);
    String output = runVerifier(1);
    Files.write(certificateDirectory.resolve(file), original);
    assertThat(output).contains("NOT PROVED").doesNotContain("Proved.");
    return output;
  }

  private String assertIndexMutationRejected(Consumer<ObjectNode> mutation) throws Exception {
    ObjectNode index = readIndex();
    mutation.accept(index);
    return assertRejected("index.json", index.toString().getBytes(StandardCharsets.UTF_8));
  }

  private String assertScopeMutationRejected(Consumer<ObjectNode> mutation) throws Exception {
    return assertIndexMutationRejected(index -> mutation.accept(index.withObject("/proof/scope")));
  }

  private String assertRejectedWithoutFiles(Predicate<String> isDropped) throws Exception {
    return assertIndexMutationRejected(
        index -> index.withArray("/proof/files").removeIf(file -> isDropped.test(file.asString())));
  }

  private String assertLinesRejected(String file, List<String> lines) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write((String.join("\n", lines) + "\n").getBytes(StandardCharsets.UTF_8));
    }
    return assertRejected(file, bytes.toByteArray());
  }

  private String assertHeaderMutationRejected(String file, Consumer<ObjectNode> mutation)
      throws Exception {
    List<String> lines = readProofLines(file);
    ObjectNode header = Codec.read(lines.getFirst(), ObjectNode.class);
    mutation.accept(header);
    lines.set(0, header.toString());
    return assertLinesRejected(file, lines);
  }

  /// Calls [#assertRejected] with all steps of the first proof file replaced by `steps`.
  private String assertStepsRejected(String... steps) throws Exception {
    String file = listProofFiles().getFirst();
    return assertLinesRejected(
        file, Stream.concat(readProofLines(file).stream().limit(1), Stream.of(steps)).toList());
  }

  /// Calls [#assertRejected] with `replacement` applied to a random line that starts with
  /// `keyword`.
  private String assertLineMutationRejected(
      String keyword, Function<String, List<String>> replacement) throws Exception {
    Predicate<String> hasKeyword = line -> line.startsWith(keyword + " ");
    String file =
        pickRandom(
            listProofFiles().stream()
                .filter(name -> readProofLines(name).stream().anyMatch(hasKeyword))
                .toList());
    List<String> lines = readProofLines(file);
    int lineIndex =
        pickRandom(
            IntStream.range(0, lines.size())
                .filter(i -> hasKeyword.test(lines.get(i)))
                .boxed()
                .toList());
    lines.addAll(lineIndex, replacement.apply(lines.remove(lineIndex)));
    return assertLinesRejected(file, lines);
  }

  private <T> T pickRandom(List<T> options) {
    return options.get(random.nextInt(options.size()));
  }

  private ObjectNode readIndex() throws IOException {
    return Codec.read(
        Files.readString(certificateDirectory.resolve("index.json")), ObjectNode.class);
  }

  private List<String> listProofFiles() throws IOException {
    return readIndex().at("/proof/files").valueStream().map(JsonNode::asString).toList();
  }

  private List<String> readProofLines(String file) {
    try (InputStream in =
        new GZIPInputStream(Files.newInputStream(certificateDirectory.resolve(file)))) {
      return new ArrayList<>(
          new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().toList());
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }
}
