package org.multifair.cli.commands;

import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.Console;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Failure;
import org.multifair.cli.commands.console.OutputFile;
import org.multifair.cli.commands.options.SearchOptions;
import org.multifair.model.Allocation;
import org.multifair.model.CancellationToken;
import org.multifair.model.DefectException;
import org.multifair.model.InputException;
import org.multifair.solver.Certification;
import picocli.CommandLine.Option;

/// The option `--certificate` of `solve` and `alpha`.
final class CertificateOption {
  /// The timeout of the proof search without `--time-limit`; a proof may be far harder to find than
  /// the answer.
  private static final Duration DEFAULT_TIMEOUT = Duration.ofMinutes(2);

  @Option(
      names = "--certificate",
      paramLabel = "FILE",
      description =
          "Write a proof of a 'none' or an optimum, for verifier/verify.py. Its search gets the"
              + " time left, or 2 minutes.")
  private @Nullable OutputFile file;

  /// Returns `inputs`, after checking that they would not share one certificate file.
  List<String> requireSingleInput(List<String> inputs) {
    if (file != null && inputs.size() > 1) {
      throw new InputException(
          "--certificate writes one file, so it takes one instance, not " + inputs.size());
    }
    return inputs;
  }

  /// What there is to certify about a result.
  sealed interface Claim {
    /// A claim that `search` tries to prove.
    record Provable(Function<CancellationToken, Certification> search) implements Claim {}

    /// The result requires no certificate, because `multifair check` can verify its allocation.
    record NoCertificateNeeded(String reason) implements Claim {}

    /// The result would need a proof, but none is possible.
    record Unprovable(String reason) implements Claim {}
  }

  /// Proves `claim` and writes the certificate. Returns `result` itself if the option is not given.
  InstanceResult certify(
      InstanceResult result,
      Claim claim,
      SearchOptions searchOptions,
      CancellationToken cancellationToken,
      Console console) {
    if (file == null) {
      return result;
    }
    CertifiedResult certified =
        switch (claim) {
          case Claim.NoCertificateNeeded(String reason) ->
              createUncertifiedResult(result, reason, ExitCode.SUCCESS);
          case Claim.Unprovable(String reason) ->
              createUncertifiedResult(result, reason, ExitCode.INCONCLUSIVE);
          case Claim.Provable(var proofSearch) ->
              switch (proofSearch.apply(
                  searchOptions.hasTimeLimit()
                      ? cancellationToken
                      : cancellationToken.withTimeout(DEFAULT_TIMEOUT))) {
                case Certification.Proved proved ->
                    writeCertificate(result, proved.json(), file, console);
                case Certification.Unknown(String reason) ->
                    createUncertifiedResult(result, reason, ExitCode.INCONCLUSIVE);
                case Certification.Disproved(Allocation allocation) ->
                    throw new DefectException("the answer is contradicted by " + allocation);
              };
        };
    if (certified.file().isEmpty() && Files.isRegularFile(file.path())) {
      console.printNote(
          file + " is from an earlier run; it is unchanged, and does not certify this answer");
    }
    return certified;
  }

  private static CertifiedResult writeCertificate(
      InstanceResult result, String certificate, OutputFile file, Console console) {
    try {
      file.write(certificate);
      return new CertifiedResult(result, Optional.of(file), null, ExitCode.SUCCESS);
    } catch (RuntimeException error) {
      ExitCode exitCode = Failure.of(error).withDefaultSource("--certificate").report(console);
      return createUncertifiedResult(result, "its file could not be written", exitCode);
    }
  }

  private static CertifiedResult createUncertifiedResult(
      InstanceResult result, String reason, ExitCode exitCode) {
    return new CertifiedResult(result, Optional.empty(), reason, exitCode);
  }
}
