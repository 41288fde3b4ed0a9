package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/// Tests the option `--certificate` of `solve` and `alpha`.
class CertificateCommandsTest {
  @TempDir Path directory;

  /// Runs a command that must write a certificate, and returns the verifier's output for it.
  private String runAndVerify(String input, Object... arguments) throws Exception {
    Subprocesses.assumeInstalled("python3");
    CliRun run = CliRun.runWithInput(input, arguments);
    assertThat(run.exitCode()).as(run.err()).isZero();
    assertThat(run.out()).contains(getCertificateFile().toString());
    String verifier = Subprocesses.REPOSITORY.resolve("verifier/verify.py").toString();
    return Subprocesses.run(directory, "python3", verifier, getCertificateFile().toString());
  }

  private Path getCertificateFile() {
    return directory.resolve("proof.json");
  }

  @Test
  void provesNoneFoundByAnyEngine() throws Exception {
    assertThat(
            runAndVerify(
                "",
                "solve",
                "theorem-5",
                "--engine",
                "backtrack",
                "--certificate",
                getCertificateFile()))
        .contains("under agno-wef1, no complete allocation has alpha >= 1.", "Proved.");
    assertThat(
            runAndVerify(
                "", "solve", "theorem-5", "--alpha", "0.91", "--certificate", getCertificateFile()))
        .contains("alpha >= 91/100.");
  }

  @Test
  void restrictsClaimWithPoToParetoOptimalAllocations() throws Exception {
    String table = "agent,x,y,z\na,2,1,0\nb,2,0,1\n";
    assertThat(
            runAndVerify(
                table,
                "solve",
                "-",
                "--notion",
                "leaves-efx+po",
                "--certificate",
                getCertificateFile()))
        .contains("no Pareto-optimal complete allocation has alpha >= 1.");
  }

  @Test
  void provesAnOptimum() throws Exception {
    assertThat(
            runAndVerify("", "alpha", "theorem-5", "--certificate", getCertificateFile(), "--json"))
        .contains("has alpha > 9/10.", "the allocation given has alpha = 9/10.");
    assertThat(
            runAndVerify(
                "", "alpha", "example-2", "--uncapped", "--certificate", getCertificateFile()))
        .contains("alpha > 6/5.");
  }

  @Test
  void provesAnAlphaWithMoreDigitsThanPythonReadsByDefault() throws Exception {
    assertThat(runAlphaAndVerify("long-alpha.json"))
        .containsPattern("has alpha = \\d{4301,}/\\d{4301,}\\.")
        .contains("Proved.");
  }

  @Test
  void provesTheAlphaOfVeryManyCopies() throws Exception {
    assertThat(runAlphaAndVerify("many-copies.json"))
        .contains("has alpha > 49999/50000.", "has alpha = 49999/50000.", "Proved.");
  }

  private String runAlphaAndVerify(String resourceName) throws Exception {
    Path instance =
        Subprocesses.REPOSITORY.resolve("cli/src/test/resources/extremes").resolve(resourceName);
    return runAndVerify(
        "",
        "alpha",
        instance,
        "--uncapped",
        "--notion",
        "agno-wef",
        "--certificate",
        getCertificateFile());
  }

  @Test
  void provesMaximumWelfare() throws Exception {
    String table = "agent,x,y,z\na,5,4,3\nb,1,1,2\n";
    assertThat(
            runAndVerify(
                table,
                "solve",
                "-",
                "--maximize",
                "welfare",
                "--certificate",
                getCertificateFile()))
        .contains("no complete allocation has alpha >= 1 and a welfare > 11.", "a welfare = 11.");
    assertThat(
            runAndVerify(
                table,
                "solve",
                "-",
                "--maximize",
                "welfare",
                "--partial",
                "--capacity",
                1,
                "--certificate",
                getCertificateFile()))
        .contains("complete or not, within the limits has alpha >= 1 and a welfare > 7.");
  }

  @Test
  void supportsDecimalsDuplicateNamesAndInfiniteAlpha() throws Exception {
    String pair = "[{'name':'x','utilities':[0.1]},{'name':'y\\u202e','utilities':[2.5]}]";
    String instance =
        "{'items':['é'],'tree':{'children':[{'weight':0.5,'children':%s},{'children':%s}]}}"
            .formatted(pair, pair)
            .replace('\'', '"');
    assertThat(
            runAndVerify(
                instance, "alpha", "-", "--uncapped", "--certificate", getCertificateFile()))
        .contains("alpha > inf.");
    assertThat(Files.readString(getCertificateFile())).isASCII().contains("\"2/x\"", "\"0.1\"");
  }

  @Test
  void provesInfeasibilityOfLimits() throws Exception {
    assertThat(
            runAndVerify(
                "", "alpha", "example-1", "--capacity", 1, "--certificate", getCertificateFile()))
        .contains("no complete allocation within the limits has alpha >= 0.");
  }

  @Test
  void reportsWhyNoCertificateIsWritten() {
    CliRun exists = CliRun.runLine("solve example-1 --certificate", getCertificateFile());
    assertThat(exists.exitCode()).isZero();
    assertThat(exists.out())
        .contains("Wrote no certificate: the status 'exists' requires no certificate");
    CliRun capped = CliRun.runLine("alpha example-1 --certificate", getCertificateFile(), "--json");
    assertThat(capped.parseLastLine().get("certificate").isNull()).isTrue();
    assertThat(capped.getString("/certificateReason")).contains("--uncapped");
    CliRun pareto =
        CliRun.runLine("alpha example-1 --notion opt-wef+po --certificate", getCertificateFile());
    assertThat(pareto.exitCode()).isEqualTo(3);
    assertThat(pareto.out()).contains("The best α", "cannot check that an allocation is Pareto");
    CliRun batch = CliRun.runLine("solve theorem-5 theorem-7 --certificate", getCertificateFile());
    assertThat(batch.exitCode()).isEqualTo(2);
    assertThat(batch.err()).contains("takes one instance");
    assertThat(getCertificateFile()).doesNotExist();
  }

  @Test
  void printsAnswerIfCertificateIsUnwritable() throws Exception {
    Path unwritable = Files.writeString(directory.resolve("plain"), "").resolve("proof.json");
    CliRun run = CliRun.runLine("solve theorem-5 --certificate", unwritable, "--json");
    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.getString("/status")).isEqualTo("none");
    assertThat(run.err()).contains("--certificate");
  }
}
