package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.multifair.cli.report.HtmlPage;
import org.multifair.cli.report.Report;

class ReportTest {
  @TempDir Path directory;

  private Path getReportFile() {
    return directory.resolve("new directory/report.html");
  }

  @Test
  void reportOfNoneShowsMaxAlphaAllocationEvenWithJson() throws IOException {
    CliRun run =
        CliRun.runLine("solve theorem-5 --engine backtrack --json --report", getReportFile());
    assertThat(run.getString("/status")).isEqualTo("none");
    assertThat(run.exitCode()).isZero();
    XmlDocument page = XmlDocument.parse(getReportFile());
    assertThat(page.selectTexts("//h1"))
        .containsExactly("None: no complete allocation is M[agno]-WEF1.");
    assertThat(page.selectTexts("//td[@class='e4 tightest']")).isNotEmpty();
  }

  @Test
  void checkKeepsItsExitCodeAndListsTheViolations() throws IOException {
    String allocation = CliRun.runLine("allocate theorem-6 --json").out();
    assertThat(
            CliRun.runLineWithInput(allocation, "check theorem-6 - --report", getReportFile())
                .exitCode())
        .isEqualTo(1);
    assertThat(XmlDocument.parse(getReportFile()).selectTexts("//header/p"))
        .anyMatch(line -> line.matches(" +node .* envies .*69/71\\)"));
  }

  @Test
  void batchWritesOnePageIncludingErrors() throws IOException {
    CliRun run =
        CliRun.runLine("alpha hospital <missing> example-1 hospital --report", getReportFile());
    assertThat(run.exitCode()).isEqualTo(2);
    XmlDocument page = XmlDocument.parse(getReportFile());
    assertThat(page.selectTexts("/html/body/details/summary/b"))
        .containsExactly("hospital", "<missing>", "example-1", "hospital");
    assertThat(page.selectTexts("//article//h1").get(1)).isEqualTo("No answer.");
    assertThat(page.selectTexts("//div[@class='drawing']")).hasSize(3);
  }

  @Test
  void printsAnswerIfReportIsUnwritable() throws IOException {
    Files.writeString(getReportFile().getParent(), "a file, not a directory");
    CliRun run = CliRun.runLine("solve hospital --json --report", getReportFile());
    assertThat(run.getString("/status")).isEqualTo("exists");
    assertThat(run.parseLastLine().has("error")).isFalse();
    assertThat(run.err()).contains("cannot write", "report.html");
    assertThat(run.exitCode()).isEqualTo(2);
  }

  @Test
  void preservesInputsAndEarlierReportOnError() throws IOException {
    String instance = CliRun.run("examples", "hospital").out();
    Path json = Files.writeString(directory.resolve("a.json"), instance);
    Path html = Files.writeString(directory.resolve("a.html"), instance);
    assertThat(CliRun.run("solve", "--report", json, "hospital").err())
        .contains("must end in .html");
    assertThat(CliRun.run("solve", html, "--report", html).err())
        .contains("would replace the input");
    assertThat(CliRun.run("check", json, html, "--report", html).err())
        .contains("would replace the input");
    assertThat(CliRun.runLine("solve missing --report", html).exitCode()).isEqualTo(2);
    assertThat(CliRun.runLine("solve missing absent --report", html).exitCode()).isEqualTo(2);
    assertThat(json).hasContent(instance);
    assertThat(html).hasContent(instance);
  }

  @Test
  void rendersLongVerdictInFullWithoutInstance() {
    String verdict = "None in <scope> " + "9".repeat(300);
    XmlDocument page =
        XmlDocument.parse(
            HtmlPage.render(new Report("", List.of(verdict, "More."), Optional.empty())));
    assertThat(page.selectTexts("//header/p")).endsWith(verdict, "More.");
    assertThat(page.selectTexts("//h2")).isEmpty();
  }
}
