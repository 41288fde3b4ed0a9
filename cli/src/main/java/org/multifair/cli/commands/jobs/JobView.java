package org.multifair.cli.commands.jobs;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import org.multifair.cli.commands.console.Console;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.search.run.Job;
import org.multifair.search.run.JobResults;

/// Renders one kind of job, both for its own command and for `status`.
///
/// @param <R> the result type of one unit
interface JobView<R> {
  Job<R> job();

  /// Returns a short summary of `results` for the progress bar.
  String formatProgress(JobResults<R> results);

  /// Prints the merged `results`, which may be partial, and returns their exit code.
  ExitCode print(JobResults<R> results, PrintWriter out, boolean json);

  /// Returns whether the results may exceed memory, and so need a journal even without `--out`.
  default boolean needsJournal() {
    return false;
  }

  /// Returns the names of all files and directories that [#save] may write.
  List<String> getOutputFileNames();

  /// Writes the job's output files to `directory`, which holds its journal.
  void save(JobResults<R> results, Path directory, Console console);
}
