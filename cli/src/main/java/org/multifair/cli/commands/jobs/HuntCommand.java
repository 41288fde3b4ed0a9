package org.multifair.cli.commands.jobs;

import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Subcommand;
import org.multifair.cli.commands.options.NotionOption;
import org.multifair.cli.commands.options.ReportOption;
import org.multifair.cli.commands.options.TimeLimitOptions;
import org.multifair.instances.AllocationReader;
import org.multifair.instances.InstanceWriter;
import org.multifair.model.Allocation;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.search.hunt.Hunt;
import org.multifair.search.hunt.HuntJob;
import org.multifair.search.hunt.ProofOptions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/// `multifair hunt`.
@Command(
    description = "Find a counterexample, or prove that a scope has none.",
    footer = {
      "  multifair hunt --target mwrr --normalized --max-leaves 5 --max-items 6",
      "  multifair hunt --target existence --tree '((:9,:1):2,(:9,:1):2)' --items 5"
    })
public final class HuntCommand extends Subcommand {
  private static final int DEFAULT_ROUNDS = 2000;

  /// Lower, because `--worst` runs every round instead of stopping at the first counterexample.
  private static final int DEFAULT_WORST_ROUNDS = 200;

  @Option(
      names = "--target",
      required = true,
      paramLabel = "TARGET",
      description =
          "mwrr: its allocation is unfair. existence: no allocation is fair. implication: some allocation meets --given and is unfair.")
  private Target target;

  @Option(
      names = "--algorithm",
      paramLabel = "NAME",
      description =
          "With --target mwrr, test this instead of MWRR: any that allocate takes, or nash or leximin.")
  private String algorithm = "mwrr";

  @Option(
      names = "--given",
      paramLabel = "NOTION",
      description = "With --target implication: the notion that may imply --notion.")
  private @Nullable String given;

  /// The name of a Python function to test instead of MWRR.
  @Option(names = "--callback", hidden = true)
  private @Nullable String callbackName;

  @Option(
      names = "--fair-exists",
      description = "MWRR must fail although a fair allocation exists.")
  private boolean fairExists;

  @Option(
      names = "--worst",
      description = "Minimize α rather than stop at the first counterexample.")
  private boolean worst;

  @Mixin private NotionOption notionOption;
  @Mixin private ScopeOptions scopeOptions;

  @Option(
      names = "--method",
      paramLabel = "METHOD",
      description = "auto, exact or heuristic. Default: auto.")
  private Hunt.Method method = Hunt.Method.AUTO;

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description = "Maximum rounds of the heuristic. Default: 2000, or 200 with --worst.")
  private @Nullable Integer rounds;

  @Option(names = "--seed", paramLabel = "N", description = "Seeds the heuristic. Default: 1.")
  private long seed = 1;

  @Option(
      names = "--confirm",
      description = "Have SMTInterpol check the arithmetic of a \"none\", but not its formulas.")
  private boolean confirm;

  @Option(
      names = "--certificate",
      paramLabel = "DIR",
      description = "Write the proof of a \"none\" here, for verifier/verify_hunt.py.")
  private @Nullable Path certificateDirectory;

  @Mixin private TimeLimitOptions timeLimits;

  @Option(names = "--json", description = "Print the answer as one JSON object.")
  private boolean json;

  @Mixin private RunOptions runOptions;
  @Mixin private ReportOption report;

  private enum Target {
    MWRR("mwrr"),
    EXISTENCE("existence"),
    IMPLICATION("implication");

    private final String id;

    Target(String id) {
      this.id = id;
    }

    @Override
    public String toString() {
      return id;
    }
  }

  private Hunt.Target toHuntTarget() {
    return switch (target) {
      case EXISTENCE -> Hunt.Target.EXISTENCE;
      case IMPLICATION -> Hunt.Target.IMPLICATION;
      case MWRR -> fairExists ? Hunt.Target.MWRR_WHILE_FAIR_EXISTS : Hunt.Target.MWRR;
    };
  }

  /// Sends `instance` to the Python client, and returns the allocation that its function computes.
  private Allocation allocateByCallback(Instance instance) {
    byte[] response =
        getConsole()
            .clientCallback()
            .apply(InstanceWriter.toJsonLine(instance))
            .getBytes(StandardCharsets.UTF_8);
    return AllocationReader.read(
        instance, new ByteArrayInputStream(response), "the algorithm's allocation");
  }

  @Override
  protected ExitCode run() {
    if (fairExists && target != Target.MWRR) {
      throw new InputException("--fair-exists requires --target mwrr, but it was " + target);
    }

    if ((given != null) != (target == Target.IMPLICATION)) {
      throw new InputException("--target implication and --given require each other");
    }
    if (given != null && !notionOption.hasNotionFlag()) {
      throw new InputException(
          "--target implication requires --notion: it tests whether --given implies --notion");
    }
    int maxRounds =
        Objects.requireNonNullElse(rounds, worst ? DEFAULT_WORST_ROUNDS : DEFAULT_ROUNDS);
    Hunt hunt =
        new Hunt(
            toHuntTarget(),
            notionOption.condition,
            scopeOptions.toScope(),
            method,
            worst,
            seed,
            maxRounds,
            new ProofOptions(confirm, certificateDirectory != null, true),
            algorithm.toLowerCase(Locale.ROOT),
            true,
            given == null ? null : notionOption.parseNotion("--given", given));
    HuntJob job =
        callbackName == null
            ? new HuntJob(hunt)
            : HuntJob.forAlgorithm(hunt, callbackName, this::allocateByCallback, true);
    Optional<HuntCertificate> certificate =
        Optional.ofNullable(certificateDirectory).map(HuntCertificate::createWriter);
    if (certificate.isPresent()) {
      HuntCertificate.warnIfUnverifiable(hunt, getConsole());
    }
    HuntView view =
        new HuntView(
            job,
            (answer, results) ->
                answer
                    .writeReport(report, getConsole())
                    .combine(
                        certificate
                            .map(writer -> writer.write(answer, results, getConsole()))
                            .orElse(ExitCode.SUCCESS)),
            report.isGiven());
    if (job.settings().method() != Hunt.Method.HEURISTIC
        && hunt.findGuaranteedAlgorithm().isEmpty()
        && hunt.scope().maxUtility() == 0) {
      ProofReport.warnIfZ3Unavailable(getConsole());
    }
    return runOptions.runJob(
        view, getConsole(), json, timeLimits.totalTimeout, timeLimits.queryTimeout);
  }
}
