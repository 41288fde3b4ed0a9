package org.multifair.instances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.multifair.instances.Samples.READER;
import static org.multifair.instances.Samples.assertRejected;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TreesTest {
  private static final String NAMED = "name,weight,g\nAnn,,1\nBob,5,2\nCy Li,,3\n";
  private static final String MATRIX = "[[1], [2], [3]]";

  @Test
  void parsesNewick() {
    assertThat(Newick.parse("((a:5, 'b''s, c':1/2)N:0.5 [note], d);"))
        .hasToString("1:3(N:1/2(a:5, b's, c:1/2), d:1)");
    assertThat(Newick.parse("((,),(,))")).isEqualTo(TreeClass.BALANCED.withLeaves(4));
    assertThat(Newick.hasWeights("((,:1),)")).isTrue();
    assertThat(Newick.hasWeights("('a:1',b)")).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          (a,b | column 5: expected "," or ")", found the end
          (a,b)) | column 6: expected the end of the tree
          (a:0,b) | column 4: a weight must be positive
          (a,"b) | column 4: unterminated quote
          (a,a) | column 4: two children of one node are named "a"
          """)
  void reportsNewickErrorLocation(String text, String message) {
    assertThatThrownBy(() -> Newick.parse(text)).hasMessageContaining(message);
  }

  @Test
  void buildsTreeClasses() {
    assertThat(TreeClass.COMB.withNodes(7)).isEqualTo(Newick.parse("(,(,(,)))"));
    assertThat(TreeClass.PARTIAL.withNodes(21))
        .isEqualTo(Newick.parse("(((,),(,,,,)),((,),(,,,,)))"));
    assertThat(TreeClass.BALANCED.withNodes(127).height()).isEqualTo(6);
    assertThat(TreeClass.PARTIAL.withNodes(175)).isEqualTo(TreeClass.PARTIAL.withLeaves(112));
    assertThatThrownBy(() -> TreeClass.PARTIAL.withNodes(31)).hasMessageContaining("21 and 32");
    assertThatThrownBy(() -> TreeClass.COMB.withNodes(0)).hasMessageContaining("smallest has 1");
  }

  @Test
  void appliesTreeToFlatInstance(@TempDir Path directory) throws IOException {
    assertThat(READER.withOptions("--tree", "((Cy_Li:2,Ann)N,Bob)").parse(NAMED))
        .hasToString("root:3(N:2(Cy Li:2, Ann:1), Bob:5) [[3], [1], [2]]");
    assertThat(READER.withOptions("--tree", "groups:2").parse(NAMED))
        .hasToString("root:3(group1:2(Ann:1, Bob:5), group2:1(Cy Li:1)) [[1], [2], [3]]");
    assertThat(READER.withOptions("--tree", "comb").parse(MATRIX))
        .hasToString("root:3(a1:1, 3:2(a2:1, a3:1)) [[1], [2], [3]]");
    assertThat(READER.withOptions("--tree", "((3,1)N,2)").parse(MATRIX))
        .hasToString("root:3(N:2(a3:1, a1:1), a2:1) [[3], [1], [2]]");
    Path file = Files.writeString(directory.resolve("t.nwk"), "\ufeff((x,y)N,z)All;\n");
    assertThat(READER.withOptions("--tree", file.toString()).parse(MATRIX))
        .hasToString("All:3(N:2(x:1, y:1), z:1) [[1], [2], [3]]");
  }

  @Test
  void reportsTreeThatDoesNotMatchAgents() {
    assertRejected(READER.withOptions("--tree", "((Ann,Bop),)"), NAMED, "did you mean \"Bob\"");
    assertRejected(
        READER.withOptions("--tree", "(Ann,Bob)"), NAMED, "no leaf for the agent \"Cy Li\"");
    assertRejected(READER.withOptions("--tree", "((Ann,Bob),Ann)"), NAMED, "\"Ann\" twice");
    assertRejected(READER.withOptions("--tree", "(,)"), NAMED, "2 leaves", "3 agents");
    assertRejected(READER.withOptions("--tree", "(Ann,,,)"), NAMED, "4 leaves", "3 agents");
    assertRejected(READER.withOptions("--tree", "partial"), NAMED, "no partial tree has 3 leaves");
    assertThat(Samples.collectWarnings(READER.withOptions("--tree", "(x,y,z)"), NAMED).toString())
        .contains("in order");
  }

  @Test
  void normalizesRows() {
    assertThat(Samples.formatRows(READER.withOptions("--normalize").parse("[[1, 3]]")))
        .isEqualTo("[[1/4, 3/4]]");
    assertRejected(READER.withOptions("--normalize"), "[[1], [0]]", "\"a2\" values nothing");
  }
}
