package org.multifair.cli.commands.jobs;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Subcommand;
import org.multifair.cli.text.JsonLine;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.InputException;
import org.multifair.search.JobFactory;
import org.multifair.search.experiment.Experiment;
import org.multifair.search.hunt.HuntJob;
import org.multifair.search.run.Job;
import org.multifair.search.run.JobResults;
import org.multifair.search.run.Journal;
import org.multifair.search.theorems.Validation;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// `multifair status`.
@Command(
    description = "Show a long run's progress, its counterexamples, and the merged result so far.",
    footer = "  multifair status runs/frontier")
public final class StatusCommand extends Subcommand {
  @Parameters(
      paramLabel = "DIR",
      description = "The --out directory of a hunt, experiment or theorems run.")
  private Path directory;

  @Option(
      names = "--json",
      description = "Print the progress as a JSON line, then the run's own lines.")
  private boolean json;

  @Option(names = "--save", description = "Also write the run's files from the results so far.")
  private boolean save;

  @Override
  protected ExitCode run() {
    Journal journal = Journal.open(directory);
    Job<?> job;
    try {
      job = JobFactory.of(journal.getKind(), journal.getSettings());
    } catch (InputException error) {
      throw new InputException(directory + ": " + error.getMessage(), error);
    }
    return switch (job) {
      case HuntJob hunt ->
          printStatus(journal, new HuntView(hunt, (_, _) -> ExitCode.SUCCESS, false));
      case Validation validation -> printStatus(journal, new TheoremsView(validation));
      case Experiment experiment -> printStatus(journal, new ExperimentView(experiment));
      default -> throw new IllegalStateException("no view for a job of kind " + journal.getKind());
    };
  }

  private <R> ExitCode printStatus(Journal journal, JobView<R> view) {
    JobResults<R> results = journal.read(view.job(), getConsole()::printNote);
    PrintWriter out = getConsole().out();
    long unknownCount = results.countFinished() - results.countSettled();
    if (json) {
      out.println(
          JsonLine.of(
              new Json(
                  journal.getKind(),
                  results.getRequiredCount(),
                  results.countFinished(),
                  unknownCount,
                  results.getTotalTime())));
    } else {
      out.println(
          String.format(
              Locale.ROOT,
              "%s: %,d of %s finished, %,d of them unknown, in %s of work.%n",
              journal.getKind(),
              results.countFinished(),
              TextFormatter.formatCount(results.getRequiredCount(), "unit"),
              unknownCount,
              TextFormatter.formatSeconds(results.getTotalTime())));
    }
    ExitCode exitCode = view.print(results, out, json);
    if (save) {
      view.save(results, directory, getConsole());
    }
    return exitCode;
  }

  private record Json(
      @JsonProperty("kind") String kind,
      @JsonProperty("units") long unitCount,
      @JsonProperty("finished") long finishedCount,
      @JsonProperty("unknown") long unknownCount,
      @JsonProperty("seconds") Duration workTime) {}
}
