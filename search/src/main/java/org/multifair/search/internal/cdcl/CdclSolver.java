package org.multifair.search.internal.cdcl;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.CancellationToken;
import org.multifair.search.internal.symbolic.Formula;

/// An incremental CDCL(T) solver for linear arithmetic over nonnegative reals: conflict-driven
/// clause learning with [Simplex] as the theory solver (the DPLL(T) scheme of Nieuwenhuis, Oliveras
/// and Tinelli, 2006). Exponential in the worst case. Not thread-safe.
public final class CdclSolver {
  /// The simplex keeps a square matrix of this dimension for each decision level.
  public static final int MAX_REAL_VARIABLES = 200;

  /// Conflicts between restarts, which let the decisions follow the latest activities.
  private static final int RESTART_INTERVAL = 50;

  /// The minimum number of conflicts between two calls of the stall callback.
  private static final int STALL_CONFLICTS = 300;

  /// The interval grows by the earlier conflicts divided by this, so that calls become rarer.
  private static final int STALL_BACKOFF = 20;

  /// A learned clause with at most this literal block distance (LBD) is deleted last.
  private static final int MAX_GLUE_LBD = 3;

  /// More learned clauses slow propagation down, so half of them are deleted.
  private static final int INITIAL_MAX_LEARNED = 4000;

  /// Raises the limit after each reduction, so that a long search can keep what it needs.
  private static final int MAX_LEARNED_INCREMENT = 300;

  /// After more failures, the solver gives up on floating point for this query.
  private static final int MAX_ROUNDING_FAILURES = 20;

  /// A long search is allowed one more failure per this number of conflicts.
  private static final int CONFLICTS_PER_ROUNDING_FAILURE = 100;

  private final int realVariableCount;
  private final CancellationToken cancellationToken;
  private final List<Formula> assertions = new ArrayList<>();
  private final Cnf cnf = new Cnf();
  private final Trail trail = new Trail();
  private final ActivityHeap decisionOrder = new ActivityHeap();
  private final List<Clause> learned = new ArrayList<>();
  private final BitSet savedPhases = new BitSet();
  private final Clause.Rules rules;
  private final ConflictAnalysis analysis;
  private Simplex simplex;
  private @Nullable Clause refutation;

  /// The length of the trail prefix that the simplex has received.
  private int sentToSimplex;

  /// The length of the trail prefix whose reasons are unit clauses.
  private int unitReasonCount;

  private long conflictCount;
  private int roundingFailures;
  private int maxLearned = INITIAL_MAX_LEARNED;

  /// @param maxProofSteps the number of inferences after which the proof is no longer recorded
  public CdclSolver(
      int realVariableCount, long maxProofSteps, CancellationToken cancellationToken) {
    this.realVariableCount = realVariableCount;
    this.cancellationToken = cancellationToken;
    rules = new Clause.Rules(cnf, realVariableCount, maxProofSteps);
    analysis = new ConflictAnalysis(trail, decisionOrder, rules);
    simplex = new Simplex(realVariableCount, 0);
  }

  public void addAssertion(Formula formula) {
    backtrackTo(0);
    assertions.add(formula);
    List<Clause> clauses = rules.deriveFromAssertion(formula);
    ensureCapacity();
    for (Clause clause : clauses) {
      int nonFalseCount = 0;
      for (int index = 0; index < clause.size(); index++) {
        if (!trail.isFalse(clause.get(index))) {
          clause.swap(nonFalseCount++, index);
        }
      }
      if (nonFalseCount == 0) {
        deriveEmptyClause(clause);
      } else if (nonFalseCount > 1) {
        trail.watchClause(clause);
      } else if (!trail.isTrue(clause.get(0))) {
        trail.assign(clause.get(0), clause);
      }
    }
  }

  /// Makes `atom` available as a decision, without asserting it.
  public void addBranchingAtom(Formula.Atom atom) {
    backtrackTo(0);
    cnf.addBothPolarities(atom);
    ensureCapacity();
  }

  private void ensureCapacity() {
    rules.ensureCapacity();
    trail.ensureCapacity(cnf.getVariableCount());
    decisionOrder.ensureCapacity(cnf.getVariableCount());
    analysis.ensureCapacity(cnf.getVariableCount());
  }

  /// Returns values that satisfy all assertions, or empty if there are none.
  ///
  /// @param onStall receives the current vertex when the search is slow, and may add assertions
  /// @throws java.util.concurrent.CancellationException if the token is cancelled
  /// @throws GaveUpException if floating point is too imprecise for the coefficients
  public Optional<List<BigFraction>> solve(Consumer<List<BigFraction>> onStall) {
    while (true) {
      try {
        return search(onStall);
      } catch (RoundingException _) {
        if (++roundingFailures
            > MAX_ROUNDING_FAILURES + conflictCount / CONFLICTS_PER_ROUNDING_FAILURE) {
          throw new GaveUpException();
        }
        // All learned clauses are exact, so only the simplex is reset.
        backtrackTo(0);
        sentToSimplex = 0;
        simplex = new Simplex(realVariableCount, roundingFailures);
      }
    }
  }

  /// Returns the last inference, if the assertions are refuted and the proof was recorded.
  public Optional<Inference> getProof() {
    return Optional.ofNullable(refutation).map(empty -> empty.inference);
  }

  private Optional<List<BigFraction>> search(Consumer<List<BigFraction>> onStall) {
    long lastRestart = conflictCount;
    long lastStall = conflictCount;
    while (refutation == null) {
      cancellationToken.throwIfCancelled();
      Clause conflict = propagate();
      if (conflict != null) {
        resolveConflict(conflict);
      } else if (conflictCount > lastStall + STALL_CONFLICTS + lastStall / STALL_BACKOFF) {
        lastStall = conflictCount;
        onStall.accept(RationalReconstruction.computeVertex(simplex.getTightRows()));
      } else if (conflictCount > lastRestart + RESTART_INTERVAL) {
        lastRestart = conflictCount;
        backtrackTo(0);
        reduceLearned();
      } else if (!decide()) {
        List<BigFraction> values = RationalReconstruction.computeVertex(simplex.getTightRows());
        if (!assertions.stream().allMatch(formula -> formula.evaluate(values))) {
          throw new RoundingException();
        }
        return Optional.of(values);
      }
    }
    return Optional.empty();
  }

  /// Runs unit propagation and the theory check. Returns a falsified clause, or null.
  private @Nullable Clause propagate() {
    Clause conflict = trail.propagate();
    if (conflict != null) {
      return conflict;
    }
    for (; sentToSimplex < trail.size(); sentToSimplex++) {
      int literal = trail.get(sentToSimplex);
      TheoryLiteral inequality = cnf.getInequality(literal);
      // A level-0 literal is sent only once, and a later formula may contain it.
      if (inequality != null && (cnf.occurs(literal) || trail.getLevel() == 0)) {
        simplex.add(inequality);
      }
    }
    Simplex.InfeasibleRows infeasible = simplex.check();
    return infeasible == null
        ? null
        : learnIfUseful(RationalReconstruction.deriveLemma(infeasible, rules, realVariableCount));
  }

  /// Stores `lemma` if two of its literals are of the current level; else analysis learns it.
  private Clause learnIfUseful(Clause lemma) {
    trail.moveLatestTo(lemma, 0);
    trail.moveLatestTo(lemma, 1);
    if (lemma.size() > 1
        && trail.getLevel() > 0
        && trail.getLevelOf(lemma.get(1)) == trail.getLevel()) {
      storeLearned(lemma);
    }
    return lemma;
  }

  private void storeLearned(Clause clause) {
    clause.isGlue = trail.estimateLbd(clause) <= MAX_GLUE_LBD;
    clause.lastUse = conflictCount;
    trail.watchClause(clause);
    learned.add(clause);
  }

  /// Learns from the falsified clause `conflict`, backjumps, and assigns the asserting literal.
  private void resolveConflict(Clause conflict) {
    int level = 0;
    for (int index = 0; index < conflict.size(); index++) {
      level = Math.max(level, trail.getLevelOf(conflict.get(index)));
    }
    backtrackTo(level);
    if (level == 0) {
      deriveEmptyClause(conflict);
      return;
    }
    Clause clause = analysis.analyze(conflict, ++conflictCount);
    decisionOrder.decayActivities();
    if (clause.size() > 1) {
      storeLearned(clause);
    }
    backtrackTo(clause.size() > 1 ? trail.getLevelOf(clause.get(1)) : 0);
    trail.assign(clause.get(0), clause);
  }

  /// Derives the empty clause from `conflict`, which must be false at level 0.
  private void deriveEmptyClause(Clause conflict) {
    refutation =
        deriveByResolution(new int[0], IntStream.range(0, trail.size()).map(trail::get), conflict);
  }

  private Clause deriveByResolution(int[] literals, IntStream reasonLiterals, Clause last) {
    Stream<Clause> premises =
        Stream.concat(reasonLiterals.mapToObj(trail::getReason), Stream.of(last));
    return rules.deriveByResolution(literals, premises.toArray(Clause[]::new));
  }

  /// Assigns the most active free variable, or returns false if there is none. An atom gets its
  /// truth value at the current vertex, and any other variable its saved phase.
  private boolean decide() {
    if (trail.getLevel() == 0) {
      deriveUnitReasons();
    }
    while (!decisionOrder.isEmpty()) {
      int variable = decisionOrder.removeMax();
      int literal = 2 * variable;
      if (!trail.isTrue(literal) && !trail.isFalse(literal)) {
        TheoryLiteral inequality = cnf.getInequality(literal);
        boolean phase =
            inequality == null ? savedPhases.get(variable) : simplex.isSatisfied(inequality);
        simplex.pushLevel();
        trail.decide(phase ? literal : literal ^ 1);
        return true;
      }
    }
    return false;
  }

  /// Gives each level-0 literal a unit clause as its reason, which keeps derivations short.
  private void deriveUnitReasons() {
    for (; unitReasonCount < trail.size(); unitReasonCount++) {
      int unit = trail.get(unitReasonCount);
      Clause reason = trail.getReason(unit);
      IntStream others =
          IntStream.range(0, reason.size()).map(reason::get).filter(literal -> literal != unit);
      trail.replaceReason(unit, deriveByResolution(new int[] {unit}, others, reason));
    }
  }

  private void backtrackTo(int level) {
    if (level < trail.getLevel()) {
      trail.backtrackTo(
          level,
          literal -> {
            savedPhases.set(literal >> 1, (literal & 1) == 0);
            decisionOrder.add(literal >> 1);
          });
      simplex.backtrackTo(level);
      sentToSimplex = trail.size();
    }
  }

  /// Deletes the less useful half of the learned clauses, if there are too many.
  private void reduceLearned() {
    if (learned.size() > maxLearned) {
      maxLearned += MAX_LEARNED_INCREMENT;
      learned.sort(
          Comparator.comparing((Clause clause) -> !clause.isGlue)
              .thenComparingLong(clause -> -clause.lastUse));
      List<Clause> worse = learned.subList(learned.size() / 2, learned.size());
      worse.forEach(clause -> clause.isDeleted = true);
      worse.clear();
      trail.unwatchDeleted();
    }
  }
}
