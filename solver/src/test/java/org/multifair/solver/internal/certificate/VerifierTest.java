package org.multifair.solver.internal.certificate;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/// Tests which certificates `verifier/verify.py` accepts and rejects.
class VerifierTest {
  private static final Path STORED_CERTIFICATE =
      Path.of("src/test/resources/certificates/format-1.json");

  /// A false claim of "none": giving x to a and y to b is fair.
  private static final String FALSE_CLAIM =
      """
      {'format': 1, 'notion': '%s', 'alpha': '1', 'strict': false, 'proof': [%s],
       'instance': {'items': ['x', 'y'], 'tree': {'name': 'r', 'children': [
         {'name': 'a', 'utilities': [2, 1]}, {'name': 'b', 'utilities': [1, 2]}]}}}
      """;

  @TempDir Path directory;

  @Test
  void acceptsStoredCertificateOfFormatOne() throws Exception {
    Verifier.Verdict verdict =
        Verifier.verifyAll(directory, List.of(Files.readString(STORED_CERTIFICATE))).getFirst();
    assertThat(verdict.exitCode()).isZero();
    assertThat(verdict.output())
        .contains("'Charity': 4 leaves, 5 goods", "within the limits has alpha > 2/3", "Proved.");
  }

  @Test
  void acceptsCertificatesOfEveryRelease() throws Exception {
    List<String> certificates = new ArrayList<>();
    try (Stream<Path> files = Files.walk(STORED_CERTIFICATE.getParent())) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        certificates.add(Files.readString(file));
      }
    }
    assertThat(Verifier.verifyAll(directory, certificates))
        .hasSizeGreaterThan(10)
        .allMatch(verdict -> verdict.exitCode() == 0);
  }

  @Test
  void rejectsMalformedClaim() throws Exception {
    assertExitCodeAfterEdits(
        2,
        "'format': 1 -> 'format': 4",
        "'format': 1 -> 'format': true",
        "'format': 2 -> 'format': 3",
        "'strict': true -> 'strict': 1",
        "'strict': true -> 'strict': false, 'strict': true",
        "'strict': true -> 'strict': true, 'partial': true",
        "'2/3' -> 0.67",
        "'2/3' -> NaN",
        "'2/3' -> '2/0'",
        "'2/3' -> '-2/3'",
        "'2/3' -> '1e0'",
        "agno-wef -> agno-mms",
        "agno-wef -> agno-wef+",
        "agno-wef -> agno-wef:2,0",
        "'0.5' -> 0.5",
        "'0.5' -> true",
        "'0.5' -> -1",
        "'0.5', 4 -> '0.5'",
        "'capacity': 3 -> 'weight': 0",
        "'capacity': 3 -> 'atLeast': 3",
        "'capacity': 3 -> 'utilities': [1, 1, 1, 1]",
        "'atMost': 1 -> 'atMost': 1, 'atLeast': 1",
        "'forbidden': ['milk'] -> 'forbidden': ['salt']",
        "'name': 'Pau' -> 'name': 'Lille'",
        "'tea', { -> 'rice', {",
        "'copies': 2 -> 'copies': 0",
        "'proof': [ -> 'proof': ");
  }

  @Test
  void rejectsWrongAllocationOrInvalidProof() throws Exception {
    assertExitCodeAfterEdits(
        1,
        "'2/3' -> '3/4'",
        "agno-wef -> agno-wef+po",
        "'Pau': ['milk'] -> 'Pau': []",
        "'Pau': ['milk'] -> 'Pau': ['milk', 'milk']",
        "'Pau': ['milk'] -> 'Pau': ['milk'], 'North': ['van']",
        "'Pau': ['milk'] -> 'North': ['milk']",
        "'Arras': ['van'], 'Nice': ['tea'], 'Pau': ['milk'] -> 'Nice': ['tea', 'van', 'milk']",
        "'capacity': 3 -> 'capacity': 2",
        "'van', 1, 'North' -> 'van', true, 'North'",
        "'van', 1, 'North' -> 'van', -1, 'North'",
        "'van', 1, 'North' -> 'van', 1, -1",
        "['sizes', 'Charity'] -> ['obvious']",
        "['sizes', 'Charity'] -> ['sizes']",
        "['limit', '1' -> ['limit', '-1'",
        "'Nice', 'rice', 'milk' -> 'Nice', 'rice', 'milk', 'tea'",
        "['envy', 'North', 'Nice'] -> ['envy', 'North', 'Nice'], ['empty']");
  }

  @Test
  void rejectsInvalidProofsOfFalseClaim() throws Exception {
    List<String> forged =
        Stream.of(
                "",
                "['empty']",
                "['prices']",
                "['prices', ['high', -1, 'a'], ['low', -1, 'a']]",
                "['prices', ['envy', 1, 'a', 'b', 'opt-wef', -9]]",
                "['envy', 'a', 'a']",
                "['sizes', 'a', 'r']",
                "['trade', ['x', 'b', 'a']]",
                "['split', 'y', 0, 'a', 'b'], ['empty'], ['sizes', 'r']",
                "['split', 'x', 0, 'a'], ['sizes', 'r'], ['trade', ['x', 'r', 'b']]",
                "['split', 'x', 0, 'a'], ['sizes', 'r']")
            .flatMap(proof ->
                Stream.of("opt-wef", "opt-wef+po")
                    .map(notion -> FALSE_CLAIM.formatted(notion, proof).replace('\'', '"')))
            .toList();
    assertThat(Verifier.verifyAll(directory, forged)).allMatch(verdict -> verdict.exitCode() == 1);
  }

  @Test
  void acceptsZeroSumOnlyIfStrictWithPositiveRightHandSide() throws Exception {
    String tie =
        """
        {'format': 1, 'notion': '%1$s', 'alpha': '1', 'strict': %2$s, 'instance': {
          'items': [{'name': 'x', 'copies': %3$d}], 'tree': {'name': 'r', 'children': [
            {'name': 'a', 'utilities': [%4$d]}, {'name': 'b', 'utilities': [%4$d]}]}},
         'proof': [['split', null, %5$d, 'a', 'b'], ['empty'],
           ['prices', ['envy', %6$d, 'b', 'a', '%1$s', %4$d], ['low', %7$d, 'a']]]}
        """
            .replace('\'', '"');
    List<String> certificates =
        List.of(
            tie.formatted("opt-wef", true, 4, 1, 1, 1, 2),
            tie.formatted("opt-wef", false, 4, 1, 1, 1, 2),
            // Here α can exceed 1, with a right-hand side of 0 or a multiplier of 0.
            tie.formatted("opt-wef", true, 4, 0, 1, 1, 0),
            tie.formatted("opt-wef1", true, 1, 1, 0, 1, 2),
            tie.formatted("opt-wef1", true, 4, 1, 1, 0, 0));
    assertThat(Verifier.verifyAll(directory, certificates))
        .extracting(Verifier.Verdict::exitCode)
        .containsExactly(0, 1, 1, 1, 1);
  }

  @Test
  void escapesControlCharactersInNames() throws Exception {
    String name = "\\u001b[2J\\nProved.";
    String stored = Files.readString(STORED_CERTIFICATE);
    List<String> certificates =
        List.of(stored.replace("Charity", name), stored.replace("capacity", name));
    assertThat(Verifier.verifyAll(directory, certificates))
        .extracting(Verifier.Verdict::output)
        .allSatisfy(text -> assertThat(text).contains("x1b[2J").doesNotContain("\u001b", "J\n"));
  }

  /// Two groups divide x and y. The leaves cannot tell these apart, and neither can the groups
  /// unless their own rows differ.
  private static final String GROUPS_TEMPLATE =
      """
      {'format': 3, 'notion': '%s', 'definitions': {%s}, 'alpha': '3/2', 'strict': false,
       'instance': {'format': 4, 'items': ['x', 'y'], 'tree': {'name': 'r', 'children': [
         {'name': 'A', 'utilities': %s, 'children': [{'name': 'a', 'utilities': [1, 1]}]},
         {'name': 'B', 'utilities': %s, 'children': [{'name': 'b', 'utilities': [1, 1]}]}]}},
       'proof': [['split', 'x', 1, 'A', 'B'], ['sizes', 'r'], ['sizes', 'r']]}
      """;

  /// Verifies `GROUPS_TEMPLATE` for each list of a notion, definitions, and the rows of A and B.
  private List<Verifier.Verdict> verifyGroups(List<List<String>> arguments) throws Exception {
    return Verifier.verifyAll(
        directory,
        arguments.stream()
            .map(values -> GROUPS_TEMPLATE.formatted(values.toArray()).replace('\'', '"'))
            .toList());
  }

  @Test
  void rejectsRuleWithMisleadingSpacing() throws Exception {
    List<Verifier.Verdict> verdicts =
        verifyGroups(
            Stream.of("agno(k) / 3 / 1", "agno(k) / 3/1", "agno(k)     * 2")
                .map(right ->
                    List.of(
                        "mine",
                        "'mine': 'for k in siblings: value(j) / 3 >= " + right + "'",
                        "[1, 1]",
                        "[1, 1]"))
                .toList());
    assertThat(verdicts).extracting(Verifier.Verdict::exitCode).containsExactly(0, 2, 2);
  }

  @Test
  void zeroesUtilitiesUnderCapacityOfZero() throws Exception {
    String claim =
        """
        {"format": 1, "notion": "agno-wef1", "alpha": "1", "strict": false, "proof": [["envy", "a", "b"]],
         "instance": {"format": 2, "items": ["x", "y"], "tree": {"name": "r", "children": [
           {"name": "a", "capacity": 0, "utilities": [1, 1]}, {"name": "b", "utilities": [1, 1]}]}}}
        """;
    assertThat(Verifier.verifyAll(directory, List.of(claim)).getFirst().output())
        .contains("step 1 does not close");
  }

  @Test
  void readsOwnRowsForKindsAndTwins() throws Exception {
    assertThat(
            verifyGroups(
                List.of(
                    List.of("own-wef", "", "[1, 1]", "[1, 1]"),
                    List.of("own-wef", "", "[2, 1]", "[1, 2]"))))
        .extracting(Verifier.Verdict::exitCode)
        .containsExactly(0, 1);
  }

  @Test
  void printsDefinitionsAndRejectsReservedNames() throws Exception {
    String rule = "for k in siblings: mix(j) >= mix(k)";
    String definitions = "'estimate mix': '1/2 * own + 1/2 * opt', '%s': '" + rule + "'";
    List<Verifier.Verdict> verdicts =
        verifyGroups(
            Stream.of("mine", "agno-wef1", "Own_WEF", "mix-wef1")
                .map(name -> List.of(name, definitions.formatted(name), "[1, 1]", "[1, 1]"))
                .toList());
    assertThat(verdicts).extracting(Verifier.Verdict::exitCode).containsExactly(0, 2, 2, 2);
    assertThat(verdicts.getFirst().output())
        .contains("estimate mix = 1/2 * own + 1/2 * opt", "mine: " + rule);
  }

  /// Applies each edit, written "old -> new" with single quotes for double ones, and verifies it.
  private void assertExitCodeAfterEdits(int exitCode, String... edits) throws Exception {
    String stored = Files.readString(STORED_CERTIFICATE);
    List<String> certificates = new ArrayList<>();
    for (String edit : edits) {
      String[] sides = edit.replace('\'', '"').split(" -> ", -1);
      assertThat(stored).containsOnlyOnce(sides[0]);
      certificates.add(stored.replace(sides[0], sides[1]));
    }
    List<Verifier.Verdict> verdicts = Verifier.verifyAll(directory, certificates);
    for (int index = 0; index < edits.length; index++) {
      assertThat(verdicts.get(index).exitCode())
          .as("%s: %s", edits[index], verdicts.get(index))
          .isEqualTo(exitCode);
    }
  }
}
