package org.multifair.cli.commands.jobs;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Subcommand;
import org.multifair.cli.commands.options.DefineOption;
import org.multifair.instances.generate.Trees;
import org.multifair.model.InputException;
import org.multifair.search.experiment.Experiment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// `multifair experiment`.
@Command(
    description = "Measure how often an algorithm is unfair: the paper's study, or your own grid.",
    footer = {
      "  multifair experiment paper --out study",
      "  multifair experiment --tree comb --nodes 15,31 --model cost --instances 20 --solve"
    })
public final class ExperimentCommand extends Subcommand {
  /// Matches a comma before a letter. One before a number is part of a name, as in `agno-wef:1,1`.
  private static final String NAME_SEPARATOR = ",(?=\\s*[A-Za-z])";

  @Parameters(
      arity = "0..1",
      paramLabel = "GRID",
      description =
          "'paper', or a JSON file. The options below change it; what is given nowhere is as in"
              + " the paper. Lists take commas.")
  private @Nullable String gridArgument;

  @Option(
      names = "--tree",
      paramLabel = "TREE",
      description = "balanced, comb, partial, flat, random, or a tree in Newick; repeatable.")
  private @Nullable List<String> trees;

  @Option(names = "--nodes", split = ",", paramLabel = "N", description = "The classes' sizes.")
  private @Nullable List<String> nodes;

  @Option(names = "--items", split = ",", paramLabel = "M", description = "Numbers, or n, 2n, ...")
  private @Nullable List<String> items;

  @Option(
      names = "--weights",
      split = ",",
      paramLabel = "SCHEME",
      description = "leaf-count, random or given.")
  private @Nullable List<String> weights;

  @Option(
      names = "--model",
      split = NAME_SEPARATOR,
      splitSynopsisLabel = ",",
      paramLabel = "MODEL",
      description = "As for generate; a bare name means all its settings in the paper.")
  private @Nullable List<String> models;

  @Option(
      names = "--valuations",
      paramLabel = "KIND",
      description = "general, root-child-common or all-common.")
  private @Nullable String valuations;

  @Option(names = "--normalized", description = "Make each leaf's utilities sum to exactly 1.")
  private boolean normalized;

  @Option(names = "--chores", description = "The items are chores, and the numbers their costs.")
  private boolean chores;

  @Option(
      names = "--algorithm",
      split = ",",
      paramLabel = "NAME",
      description = "Any that allocate takes. Default: mwrr.")
  private @Nullable List<String> algorithms;

  @Option(
      names = "--notion",
      split = NAME_SEPARATOR,
      splitSynopsisLabel = ",",
      paramLabel = "NOTION",
      description = "Any that solve takes. Default: agno-wef1,opt-wef1.")
  private @Nullable List<String> notions;

  @Mixin private DefineOption definitions;

  @Option(names = "--instances", paramLabel = "K", description = "Per setting. Default: 200.")
  private @Nullable String instances;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  private @Nullable String seed;

  @Option(names = "--solve", description = "Ask the solver about each instance that ends unfair.")
  private boolean solve;

  @Option(
      names = "--sample",
      split = NAME_SEPARATOR,
      splitSynopsisLabel = ",",
      paramLabel = "NOTION=K",
      description = "Solve, but for this notion only among each setting's first K instances.")
  private @Nullable List<String> samples;

  @Option(
      names = "--time-limit",
      paramLabel = "SECONDS",
      description = "For each call of the solver, and each check of maximin shares. Default: 10.")
  private Duration timeLimit = Duration.ofSeconds(10);

  @Mixin private RunOptions runOptions;

  @Option(names = "--json", description = "Print the result as one JSON object.")
  private boolean json;

  @Override
  protected ExitCode run() {
    StudyDefinition grid =
        gridArgument == null || gridArgument.equals("paper")
            ? new StudyDefinition()
            : StudyDefinition.read(Path.of(gridArgument));
    grid.setIfGiven(
            "trees",
            "--tree",
            trees == null ? null : trees.stream().flatMap(ExperimentCommand::splitTrees).toList())
        .setIfGiven("nodes", "--nodes", nodes)
        .setIfGiven("items", "--items", items)
        .setIfGiven("weights", "--weights", weights)
        .setIfGiven("models", "--model", models)
        .setIfGiven("valuations", "--valuations", valuations)
        .setIfGiven("normalized", "--normalized", normalized ? "true" : null)
        .setIfGiven("chores", "--chores", chores ? "true" : null)
        .setIfGiven("algorithms", "--algorithm", algorithms)
        .setIfGiven("notions", "--notion", notions)
        .setIfGiven("instances", "--instances", instances)
        .setIfGiven("seed", "--seed", seed)
        .setIfGiven("solve", "--solve", solve ? "true" : null)
        .setIfGiven("sample", "--sample", samples);
    if (gridArgument == null && grid.isEmpty()) {
      throw new InputException(
          "GRID ('paper' or a JSON file) or a grid option is required; see 'multifair experiment --help'");
    }
    return runOptions.runJob(
        new ExperimentView(new Experiment(grid.toStudy(definitions.readDefinitions()))),
        getConsole(),
        json,
        null,
        timeLimit);
  }

  /// Splits a comma-separated list of tree classes, but not a Newick tree.
  private static Stream<String> splitTrees(String value) {
    return Trees.isNewick(value) ? Stream.of(value) : Stream.of(value.split(","));
  }
}
