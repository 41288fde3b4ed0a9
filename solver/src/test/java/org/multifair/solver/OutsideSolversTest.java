package org.multifair.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.multifair.instances.Catalogue;
import org.multifair.instances.Newick;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;

/// Runs the exports through z3, minizinc and glpsol; skipped where they are not installed.
class OutsideSolversTest {
  @TempDir Path directory;

  @ParameterizedTest
  @EnumSource(ExportFormat.class)
  void exportsReproduceTheoremsFiveAndSix(ExportFormat format) throws Exception {
    assertThat(isSatisfiable(format, Catalogue.find("theorem-5").orElseThrow())).isFalse();
    assertThat(isSatisfiable(format, Catalogue.find("theorem-6").orElseThrow())).isTrue();
  }

  @ParameterizedTest
  @EnumSource(ExportFormat.class)
  void escapesNamesInComments(ExportFormat format) throws Exception {
    Node specialName = Node.of("a\n(assert false)\nconstraint false;\rEnd é");
    Hierarchy tree = Hierarchy.of(Node.of(specialName, Node.of("\\* \"b\" */")));
    List<Valuation> rows = Collections.nCopies(2, Valuation.of(1));
    assertThat(isSatisfiable(format, Instance.of(tree, List.of("|x|\n%"), rows))).isTrue();
  }

  @ParameterizedTest
  @EnumSource(ExportFormat.class)
  void exportsDeepTreeCorrectly(ExportFormat format) throws Exception {
    // Theorem 5's regions at the end of two long chains of only children.
    String region = "(".repeat(25) + "(:2,:1)" + ")".repeat(25);
    Hierarchy tree = Newick.parse("(" + region + "," + region + ")");
    Valuation low = Valuation.of(new long[] {1, 1, 1, 1, 1}, 2);
    Valuation high = Valuation.of(1, 1, 1, 1, 1);
    assertThat(isSatisfiable(format, Instance.of(tree, List.of(high, low, high, low)))).isFalse();
    assertThat(isSatisfiable(format, Instance.of(tree, List.of(low, high, low, high)))).isTrue();
  }

  @Test
  void roundsOnlyLpFormatAndReportsIt() {
    Valuation huge = Valuation.of(1L << 50, (1L << 50) + 1, 3);
    Instance instance = Instance.of(Newick.parse("(,)"), List.of(huge, huge));
    for (ExportFormat format : ExportFormat.values()) {
      ExportFormat.Export export = format.write(instance, Notion.OPT_WEF, BigFraction.ONE);
      assertThat(export.rounded()).isEqualTo(format == ExportFormat.LP);
      assertThat(export.text().contains("rounded")).isEqualTo(export.rounded());
    }
  }

  /// Exports `instance` under `M[agno]-WEF1`, and runs the external solver of `format` on it.
  private boolean isSatisfiable(ExportFormat format, Instance instance) throws Exception {
    Path file = directory.resolve("model." + format);
    Files.writeString(file, format.write(instance, Notion.AGNO_WEF1, BigFraction.ONE).text());
    String output =
        switch (format) {
          case SMT2 -> runCommand("z3", file.toString());
          case MZN -> runCommand("minizinc", "--solver", "gecode", file.toString());
          case LP -> runCommand("glpsol", "--lp", file.toString());
        };
    boolean isSat = Pattern.compile("(?m)^sat$|^-{10}$|INTEGER OPTIMAL").matcher(output).find();
    boolean isUnsat =
        Pattern.compile("(?m)^unsat$|UNSATISFIABLE|HAS NO \\w+ FEASIBLE").matcher(output).find();
    assertThat(isSat).as(output).isNotEqualTo(isUnsat);
    assertThat(output).doesNotContain("(error");
    return isSat;
  }

  /// Returns the output of `command`; skips the test if the program is not installed.
  private static String runCommand(String... command) throws Exception {
    boolean installed =
        Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(directory -> Files.isExecutable(Path.of(directory, command[0])));
    // With -DoutsideSolvers=true, a missing program fails the test rather than skipping it.
    assumeTrue(installed || Boolean.getBoolean("outsideSolvers"), command[0] + " is not installed");
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    return new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
  }
}
