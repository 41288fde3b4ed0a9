package org.multifair.cli.commands.jobs;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import org.multifair.cli.commands.console.Console;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.text.JsonLine;
import org.multifair.instances.InstanceWriter;
import org.multifair.instances.support.AtomicFiles;
import org.multifair.search.hunt.HuntJob;
import org.multifair.search.hunt.HuntResult;
import org.multifair.search.run.JobResults;

/// Prints and saves a hunt's results.
///
/// @param afterPrint writes the report and the certificate, once the answer is printed
/// @param writesReport whether `afterPrint` draws the answer, and so needs an allocation to show
record HuntView(
    HuntJob job,
    BiFunction<HuntAnswer, JobResults<HuntJob.UnitResult>, ExitCode> afterPrint,
    boolean writesReport)
    implements JobView<HuntJob.UnitResult> {
  static final String COUNTEREXAMPLE_FILE = "counterexample.json";

  @Override
  public String formatProgress(JobResults<HuntJob.UnitResult> results) {
    return job.aggregate(results) instanceof HuntResult.Found found
        ? String.format(Locale.ROOT, "best alpha %.4f", found.find().alpha().doubleValue())
        : "no counterexample yet";
  }

  @Override
  public ExitCode print(JobResults<HuntJob.UnitResult> results, PrintWriter out, boolean json) {
    HuntAnswer answer = computeAnswer(results, !json || writesReport);
    if (json) {
      out.println(JsonLine.of(answer.toJson(results.getRequiredCount(), results.countSettled())));
    } else {
      answer.printText(out);
    }
    return answer.getExitCode().combine(afterPrint.apply(answer, results));
  }

  private HuntAnswer computeAnswer(
      JobResults<HuntJob.UnitResult> results, boolean needsShownAllocation) {
    // A journal from an earlier release records a search, even where a theorem now applies.
    HuntJob executedJob = results.getJob() instanceof HuntJob resumed ? resumed : job;
    return HuntAnswer.compute(
        executedJob, job.aggregate(results), job.getProofSummary(results), needsShownAllocation);
  }

  @Override
  public boolean needsJournal() {
    return job.settings().proofOptions().keepsQueries();
  }

  @Override
  public List<String> getOutputFileNames() {
    return List.of(COUNTEREXAMPLE_FILE);
  }

  @Override
  public void save(JobResults<HuntJob.UnitResult> results, Path directory, Console console) {
    HuntAnswer answer = computeAnswer(results, false);
    answer
        .getCounterexample()
        .ifPresent(instance -> {
          AtomicFiles.write(
              directory.resolve(COUNTEREXAMPLE_FILE), InstanceWriter.toJson(instance));
          console.printNote("wrote " + directory.resolve(COUNTEREXAMPLE_FILE));
        });
  }
}
