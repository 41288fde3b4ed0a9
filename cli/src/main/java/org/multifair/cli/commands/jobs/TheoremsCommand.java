package org.multifair.cli.commands.jobs;

import java.util.List;
import java.util.Objects;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Subcommand;
import org.multifair.cli.commands.options.NotionOption;
import org.multifair.cli.commands.options.TimeLimitOptions;
import org.multifair.model.Fractions;
import org.multifair.model.InputException;
import org.multifair.search.proof.RealWeights;
import org.multifair.search.theorems.Bounds;
import org.multifair.search.theorems.Claim;
import org.multifair.search.theorems.PaperClaims;
import org.multifair.search.theorems.Validation;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/// `multifair theorems`.
@Command(
    description = {
      "Validate the paper's claims, by witness, bounded proof and test.",
      "With --notion or --define, validate the conjecture that MWRR always meets that notion."
    },
    footer = {
      "  multifair theorems",
      "  multifair theorems theorem-4 --max-leaves 5 --max-items 6"
    })
public final class TheoremsCommand extends Subcommand {
  @Parameters(paramLabel = "CLAIM", description = "Names such as theorem-5. Default: all.")
  private List<String> names = List.of();

  @Option(
      names = "--max-leaves",
      paramLabel = "L",
      description = "Prove up to this many leaves. Default: 4.")
  private int maxLeaves = Bounds.DEFAULT.maxLeaves();

  @Option(
      names = "--max-items",
      paramLabel = "M",
      description = "Prove up to this many items. Default: 5.")
  private int maxItems = Bounds.DEFAULT.maxItems();

  @Option(
      names = "--max-weight",
      paramLabel = "W",
      description = "Prove for integer weights up to this, beside leaf counts. Default: 2.")
  private @Nullable Integer maxWeight;

  @Option(
      names = "--weights",
      paramLabel = "KIND",
      description =
          "free: the integers up to --max-weight. real: all positive reals. Default: free.")
  private Weights weights = Weights.FREE;

  @Option(
      names = "--max-ratio",
      paramLabel = "R",
      description = "The maximum ratio of siblings' real weights. Default: none.")
  private @Nullable BigFraction maxRatio;

  @Option(
      names = "--confirm",
      description = "Have SMTInterpol check the arithmetic of each proof, but not its formulas.")
  private boolean confirm;

  @Option(
      names = "--tests",
      paramLabel = "N",
      description = "Random instances per claim. Default: 200.")
  private int testCount = Bounds.DEFAULT.tests();

  @Option(
      names = "--alpha",
      paramLabel = "FRACTION",
      description = "The α for theorem-7 and no-approximation to defeat. Default: 1/1000000.")
  private BigFraction alpha = Bounds.DEFAULT.alpha();

  @Option(
      names = "--wef",
      paramLabel = "X,Y",
      description = "The WEF(X, Y) for only-one-one to defeat. Default: 9/10,1/2.")
  private @Nullable String wef;

  @Option(names = "--seed", paramLabel = "N", description = "Seeds the tests. Default: 1.")
  private long seed = Bounds.DEFAULT.seed();

  @Mixin private NotionOption notionOption;

  @Mixin private TimeLimitOptions timeLimits;

  @Option(names = "--json", description = "Print one JSON object a line, one per claim.")
  private boolean json;

  @Mixin private RunOptions runOptions;

  private enum Weights {
    FREE("free"),
    REAL("real");

    private final String id;

    Weights(String id) {
      this.id = id;
    }

    @Override
    public String toString() {
      return id;
    }
  }

  private Bounds toBounds() {
    boolean isReal = weights == Weights.REAL;
    if (isReal ? maxWeight != null : maxRatio != null) {
      throw new InputException(
          isReal ? "--max-weight requires --weights free" : "--max-ratio requires --weights real");
    }
    int weightLimit = Objects.requireNonNullElse(maxWeight, Bounds.DEFAULT.maxWeight());
    RealWeights realWeights = isReal ? new RealWeights(maxRatio) : null;
    return new Bounds(
        maxLeaves, maxItems, weightLimit, testCount, seed, alpha, realWeights, confirm, parseWef());
  }

  private Bounds.Wef parseWef() {
    if (wef == null) {
      return Bounds.DEFAULT.wef();
    }
    String[] numbers = wef.split(",", -1);
    if (numbers.length != 2) {
      throw new InputException("--wef requires two numbers, as in 1,1/2, but was " + wef);
    }
    return new Bounds.Wef(Fractions.parse(numbers[0]), Fractions.parse(numbers[1]));
  }

  @Override
  protected ExitCode run() {
    List<String> claims =
        names.isEmpty() && !notionOption.isGiven()
            ? PaperClaims.listAll().stream().map(Claim::id).toList()
            : names.stream().distinct().toList();
    Validation job =
        Validation.of(
            new Validation.Settings(
                claims, toBounds(), notionOption.isGiven() ? notionOption.condition : null));
    ProofReport.warnIfZ3Unavailable(getConsole());
    return runOptions.runJob(
        new TheoremsView(job),
        getConsole(),
        json,
        timeLimits.totalTimeout,
        timeLimits.queryTimeout);
  }
}
