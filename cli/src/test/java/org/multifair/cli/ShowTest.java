package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.algorithms.Mwrr;
import org.multifair.cli.report.EnvyMatrix;
import org.multifair.cli.report.pictures.InstanceView;
import org.multifair.cli.report.pictures.NodeBox;
import org.multifair.cli.report.pictures.TreeExcerpt;
import org.multifair.cli.report.pictures.TreeLayout;
import org.multifair.cli.text.Labels;
import org.multifair.cli.text.TextFormatter;
import org.multifair.instances.Catalogue;
import org.multifair.instances.InstanceWriter;
import org.multifair.model.Allocation;
import org.multifair.model.Checker;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;

class ShowTest {

  /// Names with characters that are special in HTML, LaTeX, DOT or spreadsheets.
  private static final List<String> SPECIAL_NAMES =
      List.of(
          "<b>",
          "a_b%",
          "\"x\"",
          "=1+1",
          "\\N\\",
          "&amp; #1 $x^2$",
          "[1]{a}~|",
          "Zoë ą 北",
          "</svg><script>");

  @TempDir Path directory;

  private Path writeInstance(Instance instance) throws IOException {
    return Files.writeString(directory.resolve("instance.json"), InstanceWriter.toJson(instance));
  }

  private static String showMwrrAllocation(Object file, String format, String... extraArguments) {
    String allocation = CliRun.run("allocate", file, "--json").out();
    Stream<Object> arguments =
        Stream.concat(Stream.of("show", file, "-", "--format", format), Stream.of(extraArguments));
    CliRun run = CliRun.runWithInput(allocation, arguments.toArray());
    assertThat(run.err()).matches("(.*: there are no items, so every notion holds\\R)?");
    assertThat(run.exitCode()).isZero();
    return run.out();
  }

  private Path writeSpecialNamesInstance() throws IOException {
    Node[] leaves = SPECIAL_NAMES.stream().map(Node::of).toArray(Node[]::new);
    Valuation row = Valuation.of(LongStream.rangeClosed(1, SPECIAL_NAMES.size()).toArray());
    return writeInstance(
        Instance.of(
                Hierarchy.of(Node.of("\\end", leaves)),
                SPECIAL_NAMES,
                Collections.nCopies(leaves.length, row))
            .withDescription("<img src=x>"));
  }

  /// Returns an instance on the tree `root` in which every leaf has the utilities 1 to `itemCount`.
  private static Instance createInstance(Node root, int itemCount) {
    Hierarchy tree = Hierarchy.of(root);
    Valuation row = Valuation.of(LongStream.rangeClosed(1, itemCount).toArray());
    return Instance.of(tree, Collections.nCopies(tree.leafCount(), row));
  }

  @Test
  void textWithoutAnAllocationHasTheWeightsAndUtilities() {
    assertThat(CliRun.run("show", "food-charity").out())
        .startsWith("An instance: 9 nodes, 6 leaves, 7 items.")
        .containsPattern("weight +rice +pasta")
        .containsPattern("├─ Calais +3 +3 +3 +3 +1 +1 +1 +1\\R");
  }

  @Test
  void envyMatricesMatchTheChecker() {
    XmlDocument page = XmlDocument.parse(showMwrrAllocation("theorem-6", "html"));
    Allocation allocation = Mwrr.allocate(Catalogue.find("theorem-6").orElseThrow());
    Hierarchy tree = allocation.instance().hierarchy();
    List<String> expected =
        IntStream.range(1, tree.size())
            .boxed()
            .flatMap(node -> Checker.evaluateSiblings(allocation, Notion.AGNO_WEF1, node).stream())
            .map(envy -> TextFormatter.formatEnvy(allocation.instance(), envy))
            .toList();
    assertThat(page.selectTexts("//table[@class='envy']//td/@title"))
        .containsExactlyInAnyOrderElementsOf(expected);
    assertThat(page.selectTexts("//td[@class='e4 tightest']")).containsExactly("69/71");
    assertThat(page.selectTexts("//td[contains(@class,'held')]"))
        .hasSize(allocation.instance().itemCount());
    assertThat(page.selectTexts("//h1").getFirst()).startsWith("Unfair").contains("69/71");
  }

  @Test
  void usesRequestedNotion() {
    assertThat(showMwrrAllocation("theorem-6", "svg", "--notion", "pess-wef1"))
        .contains("Fair: the allocation is M[pess]-WEF1");
  }

  @Test
  void escapesNamesInHtmlAndSvg() throws IOException {
    XmlDocument page = XmlDocument.parse(showMwrrAllocation(writeSpecialNamesInstance(), "html"));
    assertThat(page.selectTexts("//table[contains(@class,'heat')]//thead//th"))
        .isEqualTo(SPECIAL_NAMES);
    assertThat(page.selectTexts("//u")).containsExactlyInAnyOrderElementsOf(SPECIAL_NAMES);
    assertThat(page.selectTexts("//script | //img | //link | //@src | //@href")).isEmpty();
    assertThat(
            XmlDocument.parse(showMwrrAllocation(writeSpecialNamesInstance(), "svg"))
                .selectTexts("//text"))
        .containsAll(SPECIAL_NAMES);
    assertThat(showMwrrAllocation(writeSpecialNamesInstance(), "text")).contains(SPECIAL_NAMES);
  }

  @Test
  void escapesUnprintableCharacters() {
    assertThat(Labels.escapeXml("a\u0000\uffff\ud800\u202e😀"))
        .isEqualTo("a\\u0000\\uffff\\ud800\\u202e😀");
    assertThat(Labels.truncate("😀".repeat(9), 6)).isEqualTo("😀😀😀…😀😀");
  }

  @Test
  void escapesNamesInDot() throws Exception {
    String dot = showMwrrAllocation(writeSpecialNamesInstance(), "dot");
    assertThat(dot)
        .contains("label=\"\\\"x\\\"\\n", "label=\"\\\\N\\\\\\n", "label=\"&amp;amp; #1");
    Subprocesses.assumeInstalled("dot");
    Files.writeString(directory.resolve("tree.dot"), dot);
    String svg = Subprocesses.run(directory, "dot", "-Tsvg", "tree.dot");
    assertThat(XmlDocument.parse(svg.substring(svg.indexOf("<svg"))).selectTexts("//text"))
        .containsAll(SPECIAL_NAMES);
  }

  @Test
  void escapesNamesInTikz() throws Exception {
    String tikz = showMwrrAllocation(writeSpecialNamesInstance(), "tikz");
    assertThat(tikz)
        .contains(
            "a\\_b\\%",
            "\\textless{}b\\textgreater{}", "\\textbackslash{}end", "\\mfchar{北}{5317}");
    Subprocesses.assumeInstalled("pdflatex");
    Subprocesses.assumeInstalled("pdftotext");
    Files.writeString(
        directory.resolve("paper.tex"),
        "\\documentclass{article}\\usepackage{tikz}\\begin{document}\n"
            + tikz
            + "\\end{document}\n");
    Subprocesses.run(
        directory, "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex");
    assertThat(Subprocesses.run(directory, "pdftotext", "paper.pdf", "-"))
        .contains("<b>", "=1+1", "\"x\"", "&amp; #1", "[U+5317]", "</svg><script>");
  }

  @Test
  void rendersCombOfDepth1000InEveryFormat() throws IOException {
    Node comb = Node.of("deep", Node.of("first"), Node.of("second"));
    for (int level = 1; level < 1000; level++) {
      comb = Node.of(Node.of(), comb);
    }
    Path file = writeInstance(createInstance(comb, 3));
    Function<String, CliRun> show =
        format ->
            CliRun.runWithInput(
                "{\"first\": [\"g1\", \"g2\", \"g3\"]}", "show", file, "-", "--format", format);
    XmlDocument page = XmlDocument.parse(show.apply("html").out());
    assertThat(page.selectTexts("//div[@class='outline']//b")).hasSize(1 + 2001);
    assertThat(page.selectTexts("/*" + "/*".repeat(30))).isEmpty();
    assertThat(XmlDocument.parse(show.apply("svg").out()).selectTexts("//text"))
        .contains("1,986 more nodes");
    assertThat(show.apply("dot").out()).contains("n1998 -> n2000");
    assertThat(show.apply("tikz").out()).contains("16 of 1,001 leaves");
    assertThat(show.apply("text").out()).contains("1,941 more nodes");
    assertThat(CliRun.run("show", file, "--format", "svg", "--all").out()).contains(">second<");
    assertThat(CliRun.run("show", file, "--format", "tikz", "--all").err())
        .contains("more than TeX can draw");
  }

  @ParameterizedTest
  @ValueSource(ints = {200, EnvyMatrix.MAX_COMPARED_CHILDREN + 1})
  void wideNodeGivesSmallPageWithTightestPair(int childCount) throws IOException {
    Path file =
        writeInstance(
            createInstance(new Node("top", null, Collections.nCopies(childCount, Node.of())), 40));
    String html =
        CliRun.runWithInput("{\"150\": [\"g1\", \"g2\"]}", "show", file, "-", "--format", "html")
            .out();
    XmlDocument page = XmlDocument.parse(html);
    assertThat(html.length()).isLessThan(40_000 + 80 * childCount);
    assertThat(page.selectTexts("//td[@class='e4 tightest']/@title"))
        .singleElement()
        .asString()
        .startsWith("node 2 envies node 150");
    assertThat(page.selectTexts("//div[@class='drawing']//text")).contains("150");
    assertThat(page.selectTexts("//@href"))
        .isNotEmpty()
        .allMatch(link -> link.startsWith("data:image/png;"));
    assertThat(page.selectTexts("//summary/span[contains(., 'not given out')]/u")).hasSize(38);
  }

  @ParameterizedTest
  @ValueSource(strings = {"[]", "[0, 0]", "[\"1e900\", \"1e-900\"]"})
  void rendersExtremeUtilities(String utilities) throws IOException {
    String items = utilities.equals("[]") ? "[]" : "[\"a\", \"b\"]";
    Path file =
        Files.writeString(
            directory.resolve("one.json"),
            "{\"items\": %s, \"tree\": {\"name\": \"only\", \"utilities\": %s}}"
                .formatted(items, utilities));
    for (String format : List.of("text", "html", "svg", "tikz", "dot")) {
      assertThat(showMwrrAllocation(file, format))
          .contains("only")
          .doesNotContain("NaN", "Infinity");
    }
  }

  @ParameterizedTest
  @CsvSource({"5/21,5/21", "0.123456,0.123456", "99999999998/99999999999,≈0.9999", "1e900,1E+900"})
  void marksRoundedNumbersAndNeverRoundsUpToOne(String value, String expected) {
    assertThat(Labels.formatNumber(Fractions.parse(value))).isEqualTo(expected);
  }

  @Provide
  Arbitrary<Instance> instances() {
    return ModelArbitraries.from(random -> createInstance(generateTree(random), 70));
  }

  /// Returns a tree with up to 60 leaves, whose internal nodes have names of random lengths.
  private static Node generateTree(Random random) {
    List<Node> forest = new ArrayList<>(Collections.nCopies(1 + random.nextInt(60), Node.of()));
    while (forest.size() > 1) {
      int start = random.nextInt(forest.size());
      List<Node> group =
          forest.subList(start, Math.min(forest.size(), start + 1 + random.nextInt(6)));
      Node parent = new Node("n".repeat(random.nextInt(20)) + random.nextInt(), null, group);
      group.clear();
      group.add(parent);
    }
    return forest.getFirst();
  }

  @Property(seed = "7", tries = 60)
  void boxesNeverOverlapAndAccountForEveryNode(@ForAll("instances") Instance instance) {
    InstanceView view =
        InstanceView.evaluateAllocation(
            instance, Optional.of(Mwrr.allocate(instance)), Notion.AGNO_WEF, false);
    List<TreeLayout.PlacedBox> boxes =
        TreeLayout.computeLayout(TreeExcerpt.createBoxes(view), UnaryOperator.identity()).boxes();
    int nodeCount = 0;
    for (TreeLayout.PlacedBox placedBox : boxes) {
      boolean isPlaceholder = placedBox.box().kind() == NodeBox.Kind.OMITTED;
      nodeCount +=
          isPlaceholder
              ? Integer.parseInt(placedBox.box().lines().getFirst().replaceAll("\\D", ""))
              : 1;
      assertThat(boxes)
          .filteredOn(otherBox ->
              placedBox.x() < otherBox.x() + otherBox.width()
                  && otherBox.x() < placedBox.x() + placedBox.width()
                  && placedBox.y() < otherBox.y() + otherBox.height()
                  && otherBox.y() < placedBox.y() + placedBox.height())
          .containsExactly(placedBox);
    }
    assertThat(nodeCount).isEqualTo(instance.hierarchy().size());
    assertThat(boxes)
        .filteredOn(placed -> placed.box().kind() == NodeBox.Kind.TIGHTEST)
        .hasSize(view.tightest().isPresent() ? 2 : 0);
  }

  @Test
  void documentedPictureIsUpToDate() throws IOException {
    assertThat(Files.readString(Subprocesses.REPOSITORY.resolve("docs/images/food-charity.svg")))
        .as("the command that draws it again is in docs/pictures.md")
        .isEqualToNormalizingNewlines(showMwrrAllocation("food-charity", "svg"));
  }
}
