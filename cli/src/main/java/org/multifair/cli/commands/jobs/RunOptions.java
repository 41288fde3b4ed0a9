package org.multifair.cli.commands.jobs;

import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.Console;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Failure;
import org.multifair.cli.commands.console.JobProgressBar;
import org.multifair.cli.commands.options.ThreadsOption;
import org.multifair.model.InputException;
import org.multifair.search.run.JobResults;
import org.multifair.search.run.Journal;
import org.multifair.search.run.Runner;
import org.multifair.search.run.Shard;
import org.multifair.search.run.TimeLimits;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/// The options of a long run: its output directory, shard and threads.
final class RunOptions {
  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Keep the results and a journal here. The same command then resumes.")
  private @Nullable Path outputDirectory;

  @Option(
      names = "--shard",
      paramLabel = "I/N",
      description = "Run shard I of N, from 1, into --out.")
  private Shard shard = Shard.WHOLE;

  @Mixin private ThreadsOption threads;

  /// Runs the job of `view`, saves its files if `--out` is given, and prints its result.
  ///
  /// @param totalTimeout the timeout of the whole run; null for none
  /// @param queryTimeout the timeout of each solver query, of which a unit may make several; null
  ///   for none
  <R> ExitCode runJob(
      JobView<R> view,
      Console console,
      boolean printsJson,
      @Nullable Duration totalTimeout,
      @Nullable Duration queryTimeout) {
    if (outputDirectory == null && !shard.equals(Shard.WHOLE)) {
      throw new InputException("--shard requires --out, the directory that all shards write to");
    }
    if (outputDirectory != null) {
      requireNoOverwrite(outputDirectory, view.getOutputFileNames());
    }
    TimeLimits timeLimits =
        new TimeLimits(
            console.createCancellationToken(totalTimeout), Optional.ofNullable(queryTimeout));
    if (outputDirectory == null && view.needsJournal()) {
      try (TemporaryDirectory journalDirectory = TemporaryDirectory.create()) {
        return runSaveAndPrint(
            view, console, printsJson, timeLimits, Optional.of(journalDirectory.path()));
      }
    }
    return runSaveAndPrint(
        view, console, printsJson, timeLimits, Optional.ofNullable(outputDirectory));
  }

  /// Runs this shard of the job, saves the output files if all shards have finished, and prints the
  /// result. If other shards are outstanding and the run was not cancelled, `INCONCLUSIVE` is
  /// mapped to `SUCCESS`.
  ///
  /// @param journalDirectory where finished units are recorded; empty to keep them only in memory
  private <R> ExitCode runSaveAndPrint(
      JobView<R> view,
      Console console,
      boolean printsJson,
      TimeLimits timeLimits,
      Optional<Path> journalDirectory) {
    Runner runner =
        new Runner(
            console.workerFactory().apply(threads.getValidatedThreadCount()),
            timeLimits,
            journalDirectory,
            shard,
            console::printNote);
    JobResults<R> results;
    try (JobProgressBar progress = new JobProgressBar(console, view.job().kind())) {
      results =
          runner.run(
              view.job(),
              partialResults ->
                  progress.updateProgress(
                      partialResults.countFinished(),
                      partialResults.getRequiredCount(),
                      () -> view.formatProgress(partialResults)));
    }
    // Only the last shard to finish saves, so that a partial summary never replaces the whole one.
    boolean isLastShard =
        shard.equals(Shard.WHOLE) || results.countFinished() == results.getRequiredCount();
    // Saves before printing, because a broken pipe ends the process.
    ExitCode saveExitCode =
        outputDirectory != null && isLastShard
            ? saveOutputFiles(view, results, outputDirectory, console)
            : ExitCode.SUCCESS;
    ExitCode exitCode = view.print(results, console.out(), printsJson);
    if (!isLastShard && !timeLimits.cancellationToken().isCancelled()) {
      console.printNote(
          "this shard has finished; 'multifair status "
              + outputDirectory
              + "' shows the progress of all shards");
      return exitCode == ExitCode.INCONCLUSIVE ? ExitCode.SUCCESS : exitCode;
    }
    return exitCode.combine(saveExitCode);
  }

  /// Throws [InputException] if `directory` has one of `outputFileNames` but no journal. Such a
  /// file is the user's, and not the output of an earlier run.
  private static void requireNoOverwrite(Path directory, List<String> outputFileNames) {
    // Checks the files before the journal, because a concurrent shard writes its journal first.
    List<String> existingNames =
        outputFileNames.stream()
            .filter(name -> Files.exists(directory.resolve(name), LinkOption.NOFOLLOW_LINKS))
            .toList();
    if (!existingNames.isEmpty() && !Journal.existsIn(directory)) {
      throw new InputException(
          "--out would replace %s in %s, which contains no journal; choose another directory"
              .formatted(String.join(", ", existingNames), directory));
    }
  }

  /// Writes the output files to `directory`. Reports an I/O failure and returns its exit code,
  /// instead of throwing it.
  private static <R> ExitCode saveOutputFiles(
      JobView<R> view, JobResults<R> results, Path directory, Console console) {
    try {
      view.save(results, directory, console);
      return ExitCode.SUCCESS;
    } catch (UncheckedIOException error) {
      return Failure.of(error).report(console);
    }
  }
}
