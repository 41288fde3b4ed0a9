package org.multifair.cli.commands.jobs;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.Console;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.text.JsonLine;
import org.multifair.instances.InstanceWriter;
import org.multifair.instances.support.AtomicFiles;
import org.multifair.model.Condition;
import org.multifair.model.Instance;
import org.multifair.search.run.JobResults;
import org.multifair.search.theorems.Claim;
import org.multifair.search.theorems.Ruling;
import org.multifair.search.theorems.Validation;

/// Prints and saves the status of each validated claim.
public record TheoremsView(Validation job) implements JobView<Validation.Finding> {
  private static final int LINE_WIDTH = 100;

  /// Returns the condition that MWRR is conjectured to meet, if the user gave one.
  private List<Condition> getConjecturedConditions() {
    return Stream.ofNullable(job.settings().metByMwrr()).toList();
  }

  @Override
  public String formatProgress(JobResults<Validation.Finding> results) {
    return job.rulings(results).stream()
            .filter(ruling -> ruling.status() != Ruling.Status.UNKNOWN)
            .count()
        + " claims decided";
  }

  @Override
  public ExitCode print(JobResults<Validation.Finding> results, PrintWriter out, boolean json) {
    List<Ruling> rulings = job.rulings(results);
    if (json) {
      out.print(formatJsonLines(results));
    } else {
      out.println(formatSummary(rulings));
      int idWidth =
          rulings.stream().mapToInt(ruling -> ruling.claim().id().length()).max().orElse(0);
      rulings.forEach(ruling -> printRuling(out, ruling, idWidth + 2));
    }
    boolean hasUnconfirmedParts =
        rulings.stream()
            .anyMatch(ruling -> !job.proof(ruling.claim(), results).unconfirmed().isEmpty());
    return rulings.stream()
        .map(TheoremsView::getExitCode)
        .reduce(hasUnconfirmedParts ? ExitCode.INCONCLUSIVE : ExitCode.SUCCESS, ExitCode::combine);
  }

  /// Returns `INCONCLUSIVE` for an unknown status, and `CHECK_FAILED` for an unexpected one.
  public static ExitCode getExitCode(Ruling ruling) {
    if (ruling.status() == Ruling.Status.UNKNOWN) {
      return ExitCode.INCONCLUSIVE;
    }
    return ruling.status() == ruling.claim().expected() ? ExitCode.SUCCESS : ExitCode.CHECK_FAILED;
  }

  private static String formatSummary(List<Ruling> rulings) {
    String counts =
        Arrays.stream(Ruling.Status.values())
            .filter(status ->
                status != Ruling.Status.TESTED
                    || rulings.stream().anyMatch(ruling -> ruling.status() == status))
            .map(status ->
                rulings.stream().filter(ruling -> ruling.status() == status).count() + " " + status)
            .collect(Collectors.joining(", "));
    List<String> unexpectedIds =
        rulings.stream()
            .filter(ruling ->
                getExitCode(ruling) == ExitCode.CHECK_FAILED && !ruling.claim().source().isEmpty())
            .map(ruling -> ruling.claim().id())
            .toList();
    return counts
        + (unexpectedIds.isEmpty()
            ? "."
            : ". Not as documented: " + String.join(", ", unexpectedIds) + ".")
        + "\n";
  }

  private static void printRuling(PrintWriter out, Ruling ruling, int idWidth) {
    Claim claim = ruling.claim();
    String prefix = ("%-" + idWidth + "s%-11s").formatted(claim.id(), ruling.status());
    String indent = " ".repeat(prefix.length());
    printWrapped(
        out,
        prefix,
        indent,
        claim.source().isEmpty()
            ? "(a conjecture)"
            : claim.statement() + " (" + claim.source() + ")");
    ruling
        .evidence()
        .forEach(evidence -> printWrapped(out, indent + "- ", indent + "  ", evidence.toString()));
    ruling.counterexample().ifPresent(instance -> out.println(InstanceWriter.toJson(instance)));
  }

  /// Prints `text` word-wrapped, with `firstPrefix` on its first line and `indent` on the others.
  private static void printWrapped(
      PrintWriter out, String firstPrefix, String indent, String text) {
    StringBuilder line = new StringBuilder(firstPrefix);
    for (String word : text.split(" ", -1)) {
      if (line.length() + word.length() > LINE_WIDTH && line.length() > indent.length()) {
        out.println(line.toString().stripTrailing());
        line = new StringBuilder(indent);
      }
      line.append(word).append(' ');
    }
    out.println(line.toString().stripTrailing());
  }

  private ProofReport createProofReport(Ruling ruling, JobResults<Validation.Finding> results) {
    return new ProofReport(
        job.proof(ruling.claim(), results),
        job.settings().bounds().confirms(),
        ruling.status() == Ruling.Status.CONFIRMED);
  }

  private String formatJsonLines(JobResults<Validation.Finding> results) {
    StringBuilder lines = new StringBuilder();
    for (Ruling ruling : job.rulings(results)) {
      Claim claim = ruling.claim();
      var json =
          new Json(
              claim.id(),
              ruling.status(),
              ruling.evidence().stream().map(Object::toString).collect(Collectors.joining(". ")),
              ruling.evidence().stream().map(evidence -> evidence.kind().toString()).toList(),
              claim.statement(),
              claim.source(),
              claim.expected(),
              ruling.counterexample().orElse(null),
              createProofReport(ruling, results).toJson(),
              claim.source().isEmpty()
                  ? JsonLine.collectDefinitions(getConjecturedConditions())
                  : null);
      lines.append(JsonLine.of(json)).append('\n');
    }
    return lines.toString();
  }

  @Override
  public List<String> getOutputFileNames() {
    return List.of("rulings.jsonl");
  }

  @Override
  public void save(JobResults<Validation.Finding> results, Path directory, Console console) {
    AtomicFiles.write(directory.resolve("rulings.jsonl"), formatJsonLines(results));
  }

  private record Json(
      @JsonProperty("claim") String claimId,
      @JsonProperty("status") Ruling.Status status,
      @JsonProperty("evidence") String evidence,
      @JsonProperty("kinds") List<String> evidenceKinds,
      @JsonProperty("statement") String statement,
      @JsonProperty("source") String source,
      @JsonProperty("expected") Ruling.Status expectedStatus,
      @JsonProperty("instance") @Nullable Instance counterexample,
      @JsonUnwrapped Record proof,
      @JsonProperty("definitions") @Nullable Map<String, String> definitions) {}
}
