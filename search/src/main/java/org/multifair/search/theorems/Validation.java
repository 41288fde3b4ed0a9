package org.multifair.search.theorems;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Algorithm;
import org.multifair.model.CancellationToken;
import org.multifair.model.Condition;
import org.multifair.model.Instance;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.search.proof.ProofLog;
import org.multifair.search.proof.ProofRules;
import org.multifair.search.run.Codec;
import org.multifair.search.run.Job;
import org.multifair.search.run.JobResults;
import org.multifair.search.run.Runner;
import org.multifair.search.run.TimeLimits;

/// Gives each claim the strongest evidence that applies: a witness, or a bounded proof and tests.
///
/// ```
/// var rulings = new Validation(PaperClaims.listAll(), Bounds.DEFAULT).run(Runner.local());
/// ```
public final class Validation implements Job<Validation.Finding> {
  public static final String KIND = "theorems";

  /// Determines the numbering of units, on which journals depend.
  private static final int TESTS_PER_UNIT = 100;

  private static final int MAX_LISTED = 3;

  private final List<Claim> claims;
  private final Bounds bounds;
  private final List<Task> tasks = new ArrayList<>();

  /// Null unless created by [#of].
  private @Nullable Settings sourceSettings;

  /// The stored settings. Only the paper's claims can be recreated from their names.
  ///
  /// @param metByMwrr if not null, adds the conjecture that MWRR always meets this condition
  public record Settings(
      @JsonProperty("claims") List<String> claims,
      @JsonProperty("bounds") Bounds bounds,
      @JsonProperty("metByMwrr") @Nullable Condition metByMwrr) {}

  /// One unit's result.
  ///
  /// @param cases the number of cases that the unit covered
  /// @param detail a witness's numbers, or how the counterexample violates the claim
  /// @param proof the log of a bounded proof; null otherwise, and in journals of release 0.1.0
  public record Finding(
      @JsonProperty("status") Ruling.Status status,
      @JsonProperty("cases") long cases,
      @JsonProperty("detail") String detail,
      @JsonProperty("counterexample") @Nullable Instance counterexample,
      @JsonProperty("proof") @Nullable ProofLog proof) {
    public Finding(
        Ruling.Status status, long cases, String detail, @Nullable Instance counterexample) {
      this(status, cases, detail, counterexample, null);
    }
  }

  private record Task(Claim claim, Ruling.Kind kind, Function<CancellationToken, Finding> work) {}

  public Validation(List<Claim> claims, Bounds bounds) {
    this.claims = List.copyOf(claims);
    this.bounds = bounds;
    claims.forEach(this::addTasks);
  }

  /// Returns the validation of the claims that `settings` names.
  public static Validation of(Settings settings) {
    List<Claim> claims =
        new ArrayList<>(settings.claims().stream().map(PaperClaims::getById).toList());
    Settings canonical =
        new Settings(
            claims.stream().map(Claim::id).toList(), settings.bounds(), settings.metByMwrr());
    Condition condition = settings.metByMwrr();
    if (condition != null) {
      claims.add(
          Claim.conjecture(
              "MWRR is " + condition.title(),
              Hypotheses.NONE,
              Conclusion.fair(Algorithm.MWRR, condition)));
    }
    Validation validation = new Validation(claims, settings.bounds());
    validation.sourceSettings = canonical;
    return validation;
  }

  private void addTasks(Claim claim) {
    switch (claim.basis) {
      case Claim.Existential existential ->
          tasks.add(
              new Task(claim, Ruling.Kind.WITNESS, token -> checkWitness(existential, token)));
      case Claim.Universal universal -> {
        createProof(universal).stream()
            .flatMap(proof -> proof.createUnits().stream())
            .forEach(unit -> tasks.add(new Task(claim, Ruling.Kind.BOUNDED_PROOF, unit)));
        long firstSeed =
            new SplittableRandom(bounds.seed()).nextLong() + ((long) claim.id().hashCode() << 32);
        for (int offset = 0; offset < bounds.tests(); offset += TESTS_PER_UNIT) {
          int count = Math.min(TESTS_PER_UNIT, bounds.tests() - offset);
          long seed = firstSeed + offset;
          tasks.add(
              new Task(
                  claim,
                  Ruling.Kind.TEST,
                  token ->
                      new RandomTester(universal, token).run(new SplittableRandom(seed), count)));
        }
      }
    }
  }

  private Optional<BoundedProof> createProof(Claim.Universal claim) {
    return claim.conclusion().symbolic.map(symbolic -> new BoundedProof(claim, symbolic, bounds));
  }

  private Finding checkWitness(Claim.Existential claim, CancellationToken cancellationToken) {
    cancellationToken.throwIfCancelled();
    WitnessChecker checker = new WitnessChecker(bounds, cancellationToken);
    claim.script().accept(checker);
    return checker.toResult();
  }

  /// Returns one ruling per claim, in the claims' order.
  public List<Ruling> run(Runner runner) {
    return rulings(runner.run(this));
  }

  @Override
  public Finding run(long index, TimeLimits timeLimits) {
    try {
      return tasks.get((int) index).work().apply(timeLimits.createQueryToken());
    } catch (CancellationException _) {
      return new Finding(Ruling.Status.UNKNOWN, 0, "", null);
    }
  }

  /// Returns the rulings so far. "Confirmed" requires every unit of the claim.
  public List<Ruling> rulings(JobResults<Finding> results) {
    if (results.getJob() instanceof Validation resumed && resumed != this) {
      return resumed.rulings(results);
    }
    Map<Long, Finding> byUnit = results.loadAll();
    Finding missing = new Finding(Ruling.Status.UNKNOWN, 0, "", null);
    List<Ruling> rulings = new ArrayList<>();
    for (Claim claim : claims) {
      Map<Ruling.Kind, List<Finding>> unitResults = new EnumMap<>(Ruling.Kind.class);
      for (int unit = 0; unit < tasks.size(); unit++) {
        if (tasks.get(unit).claim().equals(claim)) {
          unitResults
              .computeIfAbsent(tasks.get(unit).kind(), _ -> new ArrayList<>())
              .add(byUnit.getOrDefault((long) unit, missing));
        }
      }
      rulings.add(decideClaim(claim, unitResults));
    }
    return rulings;
  }

  private Ruling decideClaim(Claim claim, Map<Ruling.Kind, List<Finding>> unitResults) {
    List<Ruling.Evidence> evidence = new ArrayList<>();
    boolean isComplete = !unitResults.isEmpty();
    for (Map.Entry<Ruling.Kind, List<Finding>> entry : unitResults.entrySet()) {
      for (Finding result : entry.getValue()) {
        if (result.status() == Ruling.Status.REFUTED) {
          Ruling.Evidence witness = new Ruling.Evidence(Ruling.Kind.WITNESS, result.detail());
          return new Ruling(
              claim,
              Ruling.Status.REFUTED,
              List.of(witness),
              Optional.ofNullable(result.counterexample()));
        }
      }
      long openCount =
          entry.getValue().stream().filter(each -> each.status() == Ruling.Status.UNKNOWN).count();
      isComplete &= openCount == 0;
      String detail =
          openCount > 0
              ? "unfinished, with "
                  + openCount
                  + " of its "
                  + entry.getValue().size()
                  + " parts open"
                  + describeOpen(mergeLogs(entry.getValue()).open())
              : describeEvidence(claim, entry.getKey(), entry.getValue());
      evidence.add(new Ruling.Evidence(entry.getKey(), detail));
    }
    Ruling.Status passed =
        unitResults.keySet().equals(Set.of(Ruling.Kind.TEST))
            ? Ruling.Status.TESTED
            : Ruling.Status.CONFIRMED;
    return new Ruling(
        claim, isComplete ? passed : Ruling.Status.UNKNOWN, evidence, Optional.empty());
  }

  /// Returns the merged proof log of the bounded proof of `claim`.
  public ProofLog proof(Claim claim, JobResults<Finding> results) {
    if (results.getJob() instanceof Validation resumed && resumed != this) {
      return resumed.proof(claim, results);
    }
    return mergeLogs(
        results.loadAll().entrySet().stream()
            .filter(unit -> tasks.get(unit.getKey().intValue()).claim().equals(claim))
            .map(Map.Entry::getValue)
            .toList());
  }

  private static ProofLog mergeLogs(List<Finding> unitResults) {
    return ProofLog.merge(
        unitResults.stream().map(Finding::proof).filter(Objects::nonNull).toList());
  }

  private static String describeOpen(List<String> open) {
    return open.isEmpty() ? "" : "; undecided: " + formatAbbreviated(open);
  }

  static String formatAbbreviated(List<String> entries) {
    int omittedCount = entries.size() - MAX_LISTED;
    return entries.stream().limit(MAX_LISTED).collect(Collectors.joining("] [", "[", "]"))
        + (omittedCount > 0 ? " and " + omittedCount + " more" : "");
  }

  private String describeEvidence(Claim claim, Ruling.Kind kind, List<Finding> unitResults) {
    long cases = unitResults.stream().mapToLong(Finding::cases).sum();
    return switch (kind) {
      case WITNESS -> unitResults.getFirst().detail();
      case BOUNDED_PROOF ->
          createProof((Claim.Universal) claim.basis)
              .orElseThrow()
              .describe(
                  cases,
                  Optional.of(mergeLogs(unitResults))
                      .filter(_ -> unitResults.stream().allMatch(each -> each.proof() != null)));
      case TEST ->
          String.format(
              Locale.ROOT,
              "%,d random instances with up to %d leaves and %d items (seed %d)",
              cases,
              RandomTester.MAX_LEAVES,
              RandomTester.MAX_ITEMS,
              bounds.seed());
    };
  }

  @Override
  public String kind() {
    return KIND;
  }

  @Override
  public Settings settings() {
    if (sourceSettings != null) {
      return sourceSettings;
    }
    // A conjecture is code, so a journal could not detect that it has changed.
    if (claims.stream().anyMatch(claim -> claim.source().isEmpty())) {
      throw new UnsupportedFeatureException("only the paper's claims can be kept in a journal");
    }
    return new Settings(claims.stream().map(Claim::id).toList(), bounds, null);
  }

  /// Resumes a run of all claims with the claims of the release that started it.
  @Override
  public Validation resuming(String storedSettings) {
    Settings stored = Codec.read(storedSettings, Settings.class);
    List<String> all = PaperClaims.listAll().stream().map(Claim::id).toList();
    List<String> release3Claims = removeClaims(all, ExtensionClaims.listAll());
    List<String> release2Claims = removeClaims(release3Claims, QuotaClaims.listAll());
    List<String> release1Claims =
        release2Claims.stream().filter(id -> !id.equals("no-approximation")).toList();
    return settings().equals(new Settings(all, stored.bounds(), null))
            && List.of(release1Claims, release2Claims, release3Claims).contains(stored.claims())
        ? of(stored)
        : this;
  }

  private static List<String> removeClaims(List<String> ids, List<Claim> removed) {
    return ids.stream()
        .filter(id -> removed.stream().noneMatch(claim -> claim.id().equals(id)))
        .toList();
  }

  @Override
  public long size() {
    return tasks.size();
  }

  @Override
  public Class<Finding> resultType() {
    return Finding.class;
  }

  @Override
  public int revision() {
    return ProofRules.REVISION;
  }

  @Override
  public boolean isSettled(Finding result) {
    ProofLog proof = result.proof();
    return result.status() != Ruling.Status.UNKNOWN
        && (proof == null || proof.unconfirmed().isEmpty());
  }
}
