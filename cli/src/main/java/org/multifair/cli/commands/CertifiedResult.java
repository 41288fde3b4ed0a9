package org.multifair.cli.commands;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.OutputFile;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.Allocation;

/// A result of `solve` or `alpha`, with the outcome of `--certificate`.
///
/// @param file the certificate, if it was written
/// @param noCertificateReason why no certificate was written; null if `file` is present
/// @param certificateExitCode `SUCCESS` if the certificate was written or is not required
record CertifiedResult(
    InstanceResult result,
    Optional<OutputFile> file,
    @Nullable String noCertificateReason,
    ExitCode certificateExitCode)
    implements InstanceResult {
  private record Json(
      @JsonUnwrapped Record result,
      @JsonProperty("certificate") Optional<String> file,
      @JsonProperty("certificateReason") @Nullable String reason,
      @JsonProperty("certificateFailed") boolean hasFailed) {}

  @Override
  public ExitCode getExitCode() {
    return result.getExitCode().combine(certificateExitCode);
  }

  @Override
  public Record toJson() {
    return new Json(
        result.toJson(),
        file.map(OutputFile::toString),
        noCertificateReason,
        certificateExitCode != ExitCode.SUCCESS);
  }

  @Override
  public List<String> formatVerdict(boolean showAll) {
    return result.formatVerdict(showAll);
  }

  @Override
  public Optional<Allocation> getShownAllocation() {
    return result.getShownAllocation();
  }

  @Override
  public void printDetails(PrintWriter out, boolean showAll) {
    result.printDetails(out, showAll);
    out.println(
        TextFormatter.escape(
            file.map(outputFile ->
                    "Wrote the certificate " + outputFile + "; verifier/verify.py checks it.")
                .orElse("Wrote no certificate: " + noCertificateReason + ".")));
  }
}
