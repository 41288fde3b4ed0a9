package org.multifair.cli.commands;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Subcommand;
import org.multifair.cli.text.JsonLine;
import org.multifair.cli.text.TextFormatter;
import org.multifair.instances.InstanceWriter;
import org.multifair.instances.Newick;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Preferences;
import org.multifair.instances.generate.Trees;
import org.multifair.instances.generate.Valuations;
import org.multifair.instances.generate.Weights;
import org.multifair.instances.support.AtomicFiles;
import org.multifair.model.Direction;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/// `multifair generate`.
@Command(
    description = "Print random instances. The same options give the same ones on any machine.",
    footerHeading = "%n",
    footer = {
      "Trees:",
      "  balanced    Binary, with the leaves split evenly.",
      "  comb        Each internal node lists its leaf first, and then the spine.",
      "  partial     A balanced tree whose leaves get 2, 5, 2, 5, ... children.",
      "  flat        A root over leaves.",
      "  random      A uniformly chosen leaf gets 2 to 4 children, until the size is reached.",
      "",
      "Models, where the first PHI or SIGMA holds under the root and the second below:",
      "  uniform     Independent values in [0, 1).",
      "  mallows     The root has a uniform ranking, and a child's is a Mallows draw around its",
      "              parent's. A leaf hands out m uniform values in ranking order.",
      "  resampling  The root approves floor(m P) items. A child approves an item with probability P",
      "              if its parent does, and PHI if not. A leaf draws from a Dirichlet distribution:",
      "              the j-th of its k approved items, from 0, has the concentration 2/(j/k + 0.01)^T,",
      "              and the others 1e-10. T is 1 if left out, and at most 5.",
      "  cost        The same approvals. An approved item has its public value, in [0, 1).",
      "  correlated  The root has uniform values, and a child adds Gaussian noise of deviation SIGMA.",
      "              Only leaves turn negative values into 0.",
      "",
      "With common valuations, leaves copy the first leaf of their group. With --normalized, a leaf",
      "that values nothing is drawn again.",
      "",
      "Example:",
      "  multifair generate --tree comb --nodes 15 --model mallows:0.2,0.8 | multifair solve -"
    })
public final class GenerateCommand extends Subcommand {
  private static final int DEFAULT_LEAF_COUNT = 7;

  @Option(
      names = "--tree",
      paramLabel = "TREE",
      description = "balanced (default), comb, partial, flat, random, or a tree in Newick.")
  private String tree = "balanced";

  @Option(names = "--nodes", paramLabel = "N", description = "The tree's size in nodes.")
  private @Nullable Integer nodeCount;

  @Option(names = "--leaves", paramLabel = "N", description = "Its size in leaves. Default: 7.")
  private @Nullable Integer leafCount;

  @Option(names = "--items", paramLabel = "M", description = "Default: one per node.")
  private @Nullable Integer itemCount;

  @Option(
      names = "--weights",
      paramLabel = "SCHEME",
      description = "leaf-count, random (1 to 6) or given. Default: those in the tree.")
  private Weights weights = Weights.GIVEN;

  @Option(
      names = "--model",
      paramLabel = "MODEL",
      description =
          "uniform (default), mallows:PHI1,PHI2, resampling:P,PHI[,T], cost:P,PHI or"
              + " correlated:SIGMA1,SIGMA2.")
  private String model = "uniform";

  @Option(
      names = "--valuations",
      paramLabel = "KIND",
      description = "general (default), root-child-common or all-common.")
  private Valuations valuations = Valuations.GENERAL;

  @Option(names = "--normalized", description = "Make each leaf's utilities sum to exactly 1.")
  private boolean normalized;

  @Option(names = "--chores", description = "Make chores, whose costs are the model's numbers.")
  private boolean chores;

  @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
  private long seed = 1;

  @Option(
      names = "--index",
      paramLabel = "I",
      description = "Start at the seed's I-th instance, as an experiment counts. Default: 0.")
  private int firstIndex;

  @Option(
      names = "--count",
      paramLabel = "K",
      description = "Make K instances; several are printed one a line. Default: 1.")
  private int instanceCount = 1;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Write DIR/instance-I.json for each, and print the files' names.")
  private @Nullable Path outputDirectory;

  @Option(names = "--json", description = "Print one JSON object a line.")
  private boolean json;

  @Override
  protected ExitCode run() {
    if (instanceCount < 1) {
      throw new InputException("--count must be at least 1, but was " + instanceCount);
    }
    if (firstIndex < 0) {
      throw new InputException("--index must be at least 0, but was " + firstIndex);
    }
    Trees trees = parseTreeOptions();
    Generator generator =
        new Generator(
            trees,
            itemCount == null ? trees.nodes() : itemCount,
            Preferences.parse(model),
            weights,
            valuations,
            normalized,
            chores ? Direction.CHORES : Direction.GOODS);
    PrintWriter out = getConsole().out();
    for (long index = firstIndex;
        index < (long) firstIndex + instanceCount && !out.checkError();
        index++) {
      Instance instance = generator.generate(seed, index);
      if (outputDirectory != null) {
        Path file = outputDirectory.resolve("instance-" + index + ".json");
        saveInstance(instance, file);
        out.println(json ? JsonLine.of(new FileJson(file)) : TextFormatter.escape(file.toString()));
      } else if (json || instanceCount > 1) {
        out.println(JsonLine.escapeUnprintable(InstanceWriter.toJsonLine(instance)));
      } else {
        out.println(JsonLine.escapeUnprintable(InstanceWriter.toJson(instance).strip()));
      }
    }
    return ExitCode.SUCCESS;
  }

  private Trees parseTreeOptions() {
    if (Trees.isNewick(tree)) {
      if (nodeCount != null || leafCount != null) {
        throw new InputException("a Newick --tree sets the size; remove --nodes and --leaves");
      }
      return Trees.of(Newick.parse(tree));
    }
    if (nodeCount != null && leafCount != null) {
      throw new InputException("--nodes cannot be combined with --leaves");
    }
    return nodeCount != null
        ? Trees.withNodes(tree, nodeCount)
        : Trees.withLeaves(tree, leafCount == null ? DEFAULT_LEAF_COUNT : leafCount);
  }

  /// Writes `instance` to `file`. Throws [InputException] if `file` exists with different content.
  private static void saveInstance(Instance instance, Path file) {
    String text = InstanceWriter.toJson(instance);
    try {
      if (Files.exists(file)
          && !Arrays.equals(Files.readAllBytes(file), text.getBytes(StandardCharsets.UTF_8))) {
        throw new InputException(
            file + " exists with other content; remove it or choose another directory");
      }
    } catch (IOException error) {
      throw new UncheckedIOException("cannot read " + file + ": " + error.getMessage(), error);
    }
    AtomicFiles.write(file, text);
  }

  private record FileJson(@JsonProperty("file") Path file) {}
}
