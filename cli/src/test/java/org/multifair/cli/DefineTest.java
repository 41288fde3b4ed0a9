package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.multifair.instances.Catalogue;
import org.multifair.model.Alpha;
import org.multifair.model.Comparison;
import org.multifair.model.Condition;
import org.multifair.model.Estimate;
import org.multifair.model.Goods;
import org.multifair.model.Instance;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.conditions.Definitions;
import org.multifair.search.hunt.Hunt;
import org.multifair.search.hunt.Scope;
import org.multifair.search.run.Codec;
import org.multifair.solver.Engine;
import org.multifair.solver.Solver;

/// Tests user-defined notions (`--define`) in every engine and command.
class DefineTest {
  private static final String RULE =
      "for k in siblings: value(j) / w(j) >= without_highest(2, agno(k)) / w(k)";
  private static final String WEF2 = "wef2: " + RULE;

  /// [#RULE] as the Java class that the manual shows.
  private static final Condition WEF2_IN_JAVA =
      (tree, j) ->
          Arrays.stream(tree.siblings(j))
              .mapToObj(k ->
                  Comparison.of(
                      j,
                      k,
                      Goods.receivedBy(j).total().perWeight(j),
                      Goods.estimated(Estimate.AGNO, j, k).withoutHighest(2).perWeight(k)))
              .toList();

  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource
  void textDefinitionMatchesJavaCondition(Engine engine) {
    Instance instance = Catalogue.find("theorem-5").orElseThrow();
    Alpha expected = Solver.using(engine).bestAlpha(instance, WEF2_IN_JAVA, Alpha.INFINITE).alpha();
    CliRun best =
        CliRun.runLine("alpha theorem-5 --uncapped --json --engine " + engine, "--define", WEF2);
    assertThat(best.getString("/alpha")).isEqualTo(expected.toString()).isEqualTo("12/5");
    assertThat(best.getString("/notion")).isEqualTo("wef2");
    assertThat(best.getString("/definitions/wef2")).isEqualTo(RULE);
  }

  @Test
  void notionFlagSelectsAmongDefinitionsInFile() throws IOException {
    String prop = "prop: value(j) >= share(j) * agno(parent)";
    Path file = Files.writeString(directory.resolve("mine.txt"), "\uFEFF" + WEF2 + "\n" + prop);
    assertThat(CliRun.runLine("solve theorem-5 --define", file).err())
        .contains("choose with --notion");
    assertThat(CliRun.runLine("solve theorem-5 --notion wef3 --define", file).err())
        .contains("did you mean wef2?");
    assertThat(CliRun.runLine("solve theorem-5 --notion wef2+po --define", file).out())
        .startsWith("Exists: this complete allocation is wef2 and Pareto optimal.")
        .endsWith("Definition of " + WEF2 + System.lineSeparator());
    assertThat(CliRun.runLine("notions --define", file).out())
        .contains("\nagno-wef1: for k in", WEF2, prop);
    assertThat(
            CliRun.runLine("notions --define", file, "--define", WEF2.replace("agno", "opt")).err())
        .contains("wef2 is defined twice");
    assertThat(CliRun.runLine("notions --define", directory.resolve("lost")).err())
        .contains("neither a file");
    assertThat(CliRun.runLine("export theorem-5 --notion prop --define", file).out())
        .contains("(check-sat)");
  }

  @Test
  void syntaxErrorShowsCaretAndEscapesControlCharacters() {
    CliRun run = CliRun.runLine("solve theorem-5 --define", "a: value(j) - agno(j) \u001b[2J");
    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err().lines())
        .containsExactly(
            "multifair: --define: line 1, column 13: nothing can be subtracted; add it to the other"
                + " side, or use without_highest",
            "  a: value(j) - agno(j) \\u001b[2J",
            "              ^");
  }

  @Test
  void certificateAndReportIncludeTheDefinition() throws IOException {
    Path proof = directory.resolve("proof.json");
    Path page = directory.resolve("page.html");
    String definition = "same: " + RULE.replace('2', '1');
    CliRun run =
        CliRun.runLine(
            "solve theorem-5 --json --certificate",
            proof,
            "--report",
            page,
            "--define",
            definition);
    assertThat(run.getString("/status")).isEqualTo("none");
    assertThat(Files.readString(proof)).contains("for k in siblings");
    assertThat(Files.readString(page)).contains("Definition of same: for k in siblings", "&gt;=");
  }

  @Test
  void huntShardsRequireTheSameDefinition() {
    String hunt = "hunt --target mwrr --max-leaves 3 --max-items 3 --method exact --json --out";
    CliRun.runLine(hunt, directory, "--shard", "1/2", "--define", WEF2);
    CliRun changed =
        CliRun.runLine(hunt, directory, "--shard", "2/2", "--define", WEF2.replace("agno", "opt"));
    assertThat(changed.exitCode()).isEqualTo(2);
    assertThat(changed.err()).contains("notion differs");
    CliRun.runLine(hunt, directory, "--shard", "2/2", "--define", WEF2.replace(" / ", "/"));
    CliRun status = CliRun.runLine("status --json", directory);
    assertThat(status.getString("/status")).isEqualTo("none");
    assertThat(status.getString("/definitions/wef2")).isEqualTo(RULE);
  }

  /// Spark sends its executors the same serialized form.
  @Test
  void serializedHuntPreservesDefinitions() {
    Definitions definitions =
        Definitions.NONE.with(WEF2 + "\nwhere: value(j) + agno(j) >= opt(parent)");
    Hunt hunt =
        Hunt.of(
            Hunt.Target.MWRR, Conditions.parse("where+po+wef2", definitions), Scope.of("(,)", 2));
    assertThat(Codec.read(Codec.write(hunt), Hunt.class).condition()).isEqualTo(hunt.condition());
  }

  @Test
  void studyCountsDefinitionLikeEqualBuiltInNotion() throws IOException {
    CliRun study =
        CliRun.runLine(
            "experiment --tree comb --nodes 7 --items n --weights random --model uniform"
                + " --instances 30 --notion opt-wef1,same --sample same=10 --json --out",
            directory,
            "--define",
            "same: " + RULE.replace("2, agno", "1, opt"));
    assertThat(study.getString("/totals/1/notion")).isEqualTo("same");
    assertThat(study.getString("/totals/1/failures"))
        .isEqualTo(study.getString("/totals/0/failures"))
        .isNotEqualTo("0");
    assertThat(CliRun.runLine("status --json", directory).parseLastLine())
        .isEqualTo(study.parseLastLine());
    assertThat(Files.readString(directory.resolve("summary.csv"))).contains("same_failures");
  }

  @Test
  void theoremsValidatesThatMwrrMeetsANotion() {
    String theorems = "theorems --max-leaves 3 --max-items 3 --tests 10 --json --define";
    for (String estimate : List.of("2, pess", "0, pess")) {
      CliRun run = CliRun.runLine(theorems, WEF2.replace("2, agno", estimate));
      assertThat(run.getString("/claim")).isEqualTo("MWRR is wef2");
      assertThat(run.getString("/status"))
          .isEqualTo(estimate.startsWith("2") ? "confirmed" : "refuted");
      assertThat(run.getString("/definitions/wef2")).contains(estimate);
    }
  }

  @Test
  void conjectureJournalStoresItsDefinition() {
    String theorems =
        "theorems --max-leaves 2 --max-items 2 --tests 1 --out " + directory + " --define";
    assertThat(CliRun.runLine(theorems, WEF2).exitCode()).isZero();
    assertThat(CliRun.run("status", directory).out()).contains("MWRR is wef2");
    assertThat(CliRun.runLine(theorems, WEF2.replace("2, agno", "3, agno")).exitCode())
        .isEqualTo(2);
  }
}
