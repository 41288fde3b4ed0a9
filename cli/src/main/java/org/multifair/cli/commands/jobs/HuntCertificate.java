package org.multifair.cli.commands.jobs;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.Console;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Failure;
import org.multifair.cli.text.JsonLine;
import org.multifair.instances.support.AtomicFiles;
import org.multifair.instances.support.BuildInfo;
import org.multifair.model.InputException;
import org.multifair.search.hunt.CertifiedClaim;
import org.multifair.search.hunt.Hunt;
import org.multifair.search.hunt.HuntJob;
import org.multifair.search.hunt.HuntResult;
import org.multifair.search.proof.ProofLog;
import org.multifair.search.proof.ProofRules;
import org.multifair.search.run.JobResults;

/// Writes the certificate of a hunt's "none": a directory of SMT-LIB queries, proofs and an index.
record HuntCertificate(Path directory) {
  private static final String INDEX_FILE = "index.json";
  private static final String README_FILE = "README.md";
  private static final String PART_FILE_PATTERN = "query-\\d+\\.smt2|proof-\\d+\\.gz";

  /// The format version of the index's `proof` and of the proof files. A verifier of version 1
  /// would ignore `chores`.
  private static final int PROOF_FORMAT = 2;

  /// The first value of every index in any format, which identifies a certificate.
  private static final String KIND = "hunt certificate";

  /// Returns a writer for `directory`, in which only an earlier certificate may be replaced.
  ///
  /// @throws InputException if writing would replace any other file
  static HuntCertificate createWriter(Path directory) {
    if (Files.exists(directory) && !Files.isDirectory(directory)) {
      throw new InputException(
          "--certificate requires a directory, but " + directory + " is a file");
    }
    HuntCertificate certificate = new HuntCertificate(directory);
    try {
      List<Path> existingFiles = certificate.listCertificateFiles();
      if (!existingFiles.isEmpty() && !certificate.hasIndex()) {
        throw new InputException(
            "--certificate would replace %s, which is not part of a certificate; choose another directory"
                .formatted(existingFiles.getFirst()));
      }
    } catch (IOException error) {
      throw AtomicFiles.createException("cannot read", directory, error);
    }
    return certificate;
  }

  /// Returns the existing files whose names a certificate uses.
  private List<Path> listCertificateFiles() throws IOException {
    if (!Files.isDirectory(directory)) {
      return List.of();
    }
    try (Stream<Path> entries = Files.list(directory)) {
      return entries
          .filter(file -> {
            String name = file.getFileName().toString();
            return name.equals(INDEX_FILE)
                || name.equals(README_FILE)
                || name.matches(PART_FILE_PATTERN);
          })
          .sorted()
          .toList();
    }
  }

  private boolean hasIndex() throws IOException {
    Path index = directory.resolve(INDEX_FILE);
    String prefix = "{\"kind\":\"" + KIND + '"';
    return Files.isRegularFile(index)
        && Files.readString(index, StandardCharsets.ISO_8859_1).startsWith(prefix);
  }

  /// Prints a note if the verifier does not cover `hunt`.
  static void warnIfUnverifiable(Hunt hunt, Console console) {
    CertifiedClaim.findUnsupportedReason(hunt)
        .ifPresent(
            reason -> console.printNote("the certificate will hold queries only: " + reason));
  }

  /// Writes the certificate if `answer` is a "none". Reports an I/O failure instead of throwing it.
  ExitCode write(HuntAnswer answer, JobResults<HuntJob.UnitResult> results, Console console) {
    if (!(answer.result() instanceof HuntResult.None)) {
      console.printNote("wrote no certificate, because that requires the status \"none\"");
      if (Files.exists(directory.resolve(INDEX_FILE))) {
        console.printNote(
            directory
                + " is from an earlier run; it is unchanged, and does not certify this answer");
      }
      return ExitCode.SUCCESS;
    }
    try {
      PartWriter writer = writeFiles(answer, results);
      String message =
          "wrote " + writer.queryFilesByDigest.size() + " queries and their index in " + directory;
      console.printNote(
          writer
              .queriesOnlyReason
              .map(reason -> message + "; it holds queries only: " + reason)
              .orElse(message + ", with the proof; verifier/verify_hunt.py checks it"));
      return ExitCode.SUCCESS;
    } catch (IOException error) {
      return Failure.of(AtomicFiles.createException("cannot write", directory, error))
          .report(console);
    } catch (UncheckedIOException error) {
      return Failure.of(error).report(console);
    }
  }

  /// Writes all files. The index claims nothing until the last step, in case the write is
  /// interrupted.
  private PartWriter writeFiles(HuntAnswer answer, JobResults<HuntJob.UnitResult> results)
      throws IOException {
    Files.createDirectories(directory);
    writeIndex(null);
    for (Path oldFile : listCertificateFiles()) {
      if (oldFile.getFileName().toString().matches(PART_FILE_PATTERN)) {
        Files.delete(oldFile);
      }
    }
    PartWriter writer =
        new PartWriter(directory, CertifiedClaim.findUnsupportedReason(answer.hunt()));
    // One unit at a time, since the whole proof may not fit in memory.
    for (HuntJob.UnitResult unit : results.getAbridged().values()) {
      ProofLog log = Objects.requireNonNullElse(results.load(unit).proof(), ProofLog.EMPTY);
      for (ProofLog.Part part : log.parts()) {
        writer.writePart(part);
      }
    }
    AtomicFiles.write(directory.resolve(README_FILE), formatReadme(writer.queriesOnlyReason));
    ProofJson proof =
        writer.queriesOnlyReason.isPresent()
            ? null
            : new ProofJson(
                PROOF_FORMAT, CertifiedClaim.toScopeJson(answer.hunt()), writer.proofFiles);
    writeIndex(
        new ContentsJson(
            answer.toClaimJson(),
            BuildInfo.ID,
            ProofRules.REVISION,
            writer.queriesOnlyReason.orElse(null),
            proof,
            writer.parts));
    return writer;
  }

  private void writeIndex(@Nullable ContentsJson contents) {
    AtomicFiles.write(
        directory.resolve(INDEX_FILE), JsonLine.of(new IndexJson(KIND, 1, contents)) + "\n");
  }

  private record IndexJson(
      @JsonProperty("kind") String kind,
      @JsonProperty("format") int format,
      @JsonUnwrapped @Nullable ContentsJson contents) {}

  private record ContentsJson(
      @JsonUnwrapped Record claim,
      @JsonProperty("build") String build,
      @JsonProperty("revision") int revision,
      @JsonProperty("queriesOnly") @Nullable String queriesOnlyReason,
      @JsonProperty("proof") @Nullable ProofJson proof,
      @JsonProperty("parts") List<PartJson> parts) {}

  private record ProofJson(
      @JsonProperty("format") int format,
      @JsonProperty("scope") Map<String, Object> scope,
      @JsonProperty("files") List<String> files) {}

  private record PartJson(
      @JsonProperty("covers") String covers, @JsonProperty("queries") List<String> queryFiles) {}

  /// Writes the files of each part of the proof, and retains only their index entries.
  private static final class PartWriter {
    final Path directory;
    final List<PartJson> parts = new ArrayList<>();
    final List<String> proofFiles = new ArrayList<>();

    /// The file name of each distinct query, by the SHA-256 of its text.
    final Map<String, String> queryFilesByDigest = new HashMap<>();

    /// Why the verifier cannot check this certificate; empty if it can.
    Optional<String> queriesOnlyReason;

    PartWriter(Path directory, Optional<String> initialReason) {
      this.directory = directory;
      queriesOnlyReason = initialReason;
    }

    void writePart(ProofLog.Part part) throws IOException {
      List<String> files = part.queries().stream().map(query -> writeQuery(query, part)).toList();
      parts.add(new PartJson(part.covers(), files));
      if (queriesOnlyReason.isEmpty()) {
        writeProofSteps(part);
      }
    }

    /// Writes `query` unless an equal one was written before, and returns its file name.
    private String writeQuery(String query, ProofLog.Part part) {
      String newName = String.format(Locale.ROOT, "query-%06d.smt2", queryFilesByDigest.size() + 1);
      String existingName = queryFilesByDigest.putIfAbsent(computeSha256(query), newName);
      if (existingName != null) {
        return existingName;
      }
      AtomicFiles.write(directory.resolve(newName), "; " + part.covers() + "\n" + query);
      return newName;
    }

    /// Writes the proof of `part`. If it has none, deletes all proofs, which are then incomplete.
    private void writeProofSteps(ProofLog.Part part) throws IOException {
      String steps = part.steps();
      if (steps != null) {
        String name = String.format(Locale.ROOT, "proof-%06d.gz", proofFiles.size() + 1);
        Files.write(directory.resolve(name), Base64.getDecoder().decode(steps));
        proofFiles.add(name);
        return;
      }
      queriesOnlyReason =
          Optional.of(
              "there are no steps for %s, which an earlier release or a solver other than CDCL cleared"
                  .formatted(part.covers()));
      for (String proofFile : proofFiles) {
        Files.delete(directory.resolve(proofFile));
      }
    }

    private static String computeSha256(String text) {
      try {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
      } catch (NoSuchAlgorithmException error) {
        throw new IllegalStateException("SHA-256 is unavailable", error);
      }
    }
  }

  private static String formatReadme(Optional<String> queriesOnlyReason) throws IOException {
    String contents =
        queriesOnlyReason
            .map(reason -> "**This directory holds queries only:** " + reason + ".")
            .orElse(
                "**This directory holds a proof.** `python3 verifier/verify_hunt.py DIR`, from multifair,"
                    + " prints the claim\nand checks all of it. The rest of this page is about the"
                    + " queries, which the verifier does not need.");
    try (InputStream template = HuntCertificate.class.getResourceAsStream("hunt-certificate.md")) {
      return new String(Objects.requireNonNull(template).readAllBytes(), StandardCharsets.UTF_8)
          .replace("{contents}", contents);
    }
  }
}
