package org.multifair.solver.internal.branchandcut.lp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.multifair.solver.internal.branchandcut.rules.CountVariables;
import org.multifair.solver.internal.branchandcut.rules.Cut;
import org.multifair.solver.internal.branchandcut.rules.LinearTerm;
import org.multifair.solver.internal.branchandcut.rules.VariableBounds;
import org.multifair.solver.internal.certificate.Reason;
import org.multifair.solver.internal.certificate.Step;

/// Reliability branching (Achterberg, Koch and Martin, 2005): selects the branch whose two sides
/// lower the LP objective most, by strong branching until its pseudocosts are reliable.
///
/// Besides single [CountVariables], it branches on how many of an envier's highest-valued goods a
/// rival holds, because excluding one good often only moves the LP to the next best.
public final class Brancher {
  private static final double INTEGRALITY_TOLERANCE = 1e-6;
  private static final double MIN_FRACTION = 0.01;
  private static final int MAX_TRIAL_PIVOTS = 6;

  /// A candidate gets strong branching until each of its sides has been observed this often.
  private static final int MIN_OBSERVATIONS = 3;

  /// The selection stops after this many consecutive candidates without an improvement.
  private static final int LOOKAHEAD = 6;

  /// A loss below this fraction of the gap is negligible.
  private static final double MIN_RELATIVE_LOSS = 0.001;

  /// A branch, and the side to explore first.
  ///
  /// @param otherPruneStep the step that prunes the other side, if strong branching found one
  /// @param feedback receives the LP objective of each side, to update the pseudocosts
  public record Choice(
      Step.Branch branch, boolean up, Optional<Step> otherPruneStep, Feedback feedback) {
    /// Returns a choice that was not derived from the LP, and updates no pseudocost.
    public static Choice withoutFeedback(Step.Branch branch, boolean up) {
      return new Choice(branch, up, Optional.empty(), (_, _) -> {});
    }

    public Choice withOtherSide() {
      return new Choice(branch, !up, otherPruneStep, feedback);
    }
  }

  /// Updates pseudocosts with the LP objective of one side of a branch.
  public interface Feedback {
    void recordObjective(boolean up, double objective);
  }

  /// A fractional count to branch on.
  ///
  /// @param id the variable's index or, for a prefix, a higher index into the pseudocosts
  /// @param prefix the highest-valued kinds that count together; null for a single variable
  private record Candidate(
      int id, Step.@Nullable GoodCount prefix, int atMost, double fraction, double score) {}

  private final CountVariables variables;
  private final LinearRelaxation relaxation;
  private final Tableau trial;
  private final List<Candidate> candidates = new ArrayList<>();

  /// By view, the first id of its prefix candidates.
  private final Map<LinearTerm.View, Integer> firstIdByView = new HashMap<>();

  /// By candidate id and side, the sum of the observed unit losses, and their number.
  private double[] lossSums;

  private int[] observations;

  /// The id under which the observations of all candidates are pooled.
  private final int averageId;

  /// The objective loss at which the current subproblem is pruned.
  private double gap;

  /// The step that prunes the side of the latest strong branching, if any.
  private Optional<Step> trialPruneStep = Optional.empty();

  public Brancher(LinearRelaxation relaxation) {
    this.relaxation = relaxation;
    variables = relaxation.variables;
    trial = new Tableau(variables);
    averageId = variables.getVariableCount();
    lossSums = new double[2 * (averageId + 1)];
    observations = new int[lossSums.length];
  }

  /// Returns the best branch; empty if the LP point is integral.
  public Optional<Choice> selectBranch(Tableau tableau, VariableBounds bounds) {
    gap = Math.max(tableau.objective - relaxation.getCutoff(), CountVariables.TOLERANCE);
    candidates.clear();
    addVariableCandidates(bounds, relaxation.point);
    if (!candidates.isEmpty()) {
      addPrefixCandidates(tableau, relaxation.point);
    }
    candidates.sort(Comparator.comparingDouble(candidate -> -candidate.score()));
    variables.meter.addWork(6L * variables.getVariableCount() + 400L * candidates.size());
    Candidate best = null;
    boolean up = false;
    double bestScore = -1;
    for (int index = 0, unimprovedCount = 0;
        index < candidates.size() && unimprovedCount < LOOKAHEAD;
        index++, unimprovedCount++) {
      Candidate candidate = candidates.get(index);
      double[] loss = {
        predictLoss(candidate.id, false, candidate.fraction),
        predictLoss(candidate.id, true, candidate.fraction)
      };
      if (Math.min(observations[2 * candidate.id], observations[2 * candidate.id + 1])
          < MIN_OBSERVATIONS) {
        Step.Branch branch = createBranch(candidate, bounds);
        for (int side = 0; side < 2; side++) {
          loss[side] = runStrongBranching(tableau, bounds, branch, side == 1);
          recordLoss(candidate, side == 1, Math.min(gap, loss[side]));
          if (trialPruneStep.isPresent()) {
            return Optional.of(new Choice(branch, side == 0, trialPruneStep, (_, _) -> {}));
          }
        }
      }
      double score = computeScore(candidate.id, loss[0], loss[1]);
      if (score > bestScore) {
        boolean isTie = Math.abs(loss[0] - loss[1]) < MIN_RELATIVE_LOSS * gap;
        up = isTie ? candidate.fraction > 0.5 : loss[1] < loss[0];
        best = candidate;
        bestScore = score;
        unimprovedCount = -1;
      }
    }
    return best == null
        ? Optional.empty()
        : Optional.of(createChoice(best, up, tableau.objective, bounds));
  }

  private Choice createChoice(
      Candidate chosen, boolean up, double parentObjective, VariableBounds bounds) {
    Feedback feedback = (isUp, objective) -> recordLoss(chosen, isUp, parentObjective - objective);
    return new Choice(createBranch(chosen, bounds), up, Optional.empty(), feedback);
  }

  private static Step.Branch createBranch(Candidate candidate, VariableBounds bounds) {
    return candidate.prefix == null
        ? bounds.createBranch(candidate.id, candidate.atMost)
        : new Step.Branch(candidate.prefix, candidate.atMost, List.of());
  }

  /// Adds a candidate for each variable below the root that is fractional at `point`.
  private void addVariableCandidates(VariableBounds bounds, double[] point) {
    for (int variable = 0, end = variables.indexOf(variables.root, 0); variable < end; variable++) {
      double value = point[variable];
      if (value > bounds.lower[variable] + INTEGRALITY_TOLERANCE
          && value < bounds.upper[variable] - INTEGRALITY_TOLERANCE) {
        int parentVariable =
            variables.indexOf(
                variables.parents[variables.holderOf(variable)], variables.kindOf(variable));
        // Of the nodes with the same fractional count, the highest gives the most balanced branch.
        if (Math.abs(point[parentVariable] - value) > INTEGRALITY_TOLERANCE / 2
            && isFractional(value, INTEGRALITY_TOLERANCE)) {
          addCandidate(variable, null, value);
        }
      }
    }
  }

  private static boolean isFractional(double value, double tolerance) {
    return Math.abs(value - Math.rint(value)) > tolerance;
  }

  private void addPrefixCandidates(Tableau tableau, double[] point) {
    Set<LinearTerm.View> visited = new HashSet<>();
    for (Cut cut : tableau.getBindingCuts()) {
      for (LinearTerm term :
          cut.source == null ? List.<LinearTerm>of() : cut.source.getCutTerms()) {
        LinearTerm.View view = term.view;
        if (!term.isLeft && view != null && visited.add(view)) {
          addPrefixCandidates(view, point);
        }
      }
    }
  }

  /// Adds prefixes of the view's ranking. Between two held kinds, one ends at the largest drop.
  private void addPrefixCandidates(LinearTerm.View view, double[] point) {
    int firstId =
        firstIdByView.computeIfAbsent(
            view, _ -> averageId + 1 + firstIdByView.size() * variables.kindCount);
    if (lossSums.length < 2 * (firstId + variables.kindCount)) {
      lossSums = Arrays.copyOf(lossSums, 3 * (firstId + variables.kindCount));
      observations = Arrays.copyOf(observations, lossSums.length);
    }
    int[] order = view.row().ranked();
    double[] values = view.row().approximate();
    double prefixCount = 0;
    int lastRank = -1;
    double maxDrop = 0;
    for (int rank = 0; rank < order.length; rank++) {
      prefixCount += point[variables.indexOf(view.holder(), order[rank])];
      boolean isLast = rank + 1 == order.length;
      double drop = values[order[rank]] - (isLast ? 0 : values[order[rank + 1]]);
      if (drop > maxDrop) {
        maxDrop = drop;
        lastRank = rank;
      }
      if (isLast
          || point[variables.indexOf(view.holder(), order[rank + 1])] > INTEGRALITY_TOLERANCE) {
        if (lastRank >= 0 && prefixCount > 1 && isFractional(prefixCount, MIN_FRACTION)) {
          int[] kinds = Arrays.copyOf(order, lastRank + 1);
          addCandidate(
              firstId + lastRank,
              new Step.GoodCount(variables.getNode(view.holder()), kinds),
              prefixCount);
        }
        lastRank = -1;
        maxDrop = 0;
      }
    }
  }

  private void addCandidate(int id, Step.@Nullable GoodCount prefix, double value) {
    double fraction = value - (int) value;
    double score =
        computeScore(id, predictLoss(id, false, fraction), predictLoss(id, true, fraction));
    candidates.add(new Candidate(id, prefix, (int) value, fraction, score));
  }

  /// Scores a candidate by its two losses. If both are negligible, bundle sizes rank first.
  private double computeScore(int id, double downLoss, double upLoss) {
    boolean isSize = id < averageId && variables.kindOf(id) == variables.kindCount;
    double minLoss = MIN_RELATIVE_LOSS * (isSize ? 2 : 1);
    double down = Math.max(minLoss, downLoss / gap);
    double up = Math.max(minLoss, upLoss / gap);
    return down * up * (down + up);
  }

  /// Estimates from the pseudocosts by how much one side of candidate `id` lowers the objective.
  private double predictLoss(int id, boolean up, double fraction) {
    int side = up ? 1 : 0;
    int index = 2 * (observations[2 * id + side] > 0 ? id : averageId) + side;
    double pseudocost = observations[index] > 0 ? lossSums[index] / observations[index] : 1;
    return pseudocost * (up ? 1 - fraction : fraction);
  }

  /// Adds `loss` per unit of rounding distance to the pseudocost of `candidate` and to the average.
  private void recordLoss(Candidate candidate, boolean up, double loss) {
    double distance = Math.max(MIN_FRACTION, up ? 1 - candidate.fraction : candidate.fraction);
    for (int offset : new int[] {2 * candidate.id, 2 * averageId}) {
      lossSums[offset + (up ? 1 : 0)] += Math.max(0, loss) / distance;
      observations[offset + (up ? 1 : 0)]++;
    }
  }

  /// Returns the loss of one side after a few pivots, and sets [#trialPruneStep].
  private double runStrongBranching(
      Tableau tableau, VariableBounds parentBounds, Step.Branch branch, boolean up) {
    VariableBounds bounds = new VariableBounds(parentBounds);
    bounds.applyBranch(branch, up);
    if (bounds.isEmpty()) {
      trialPruneStep = Optional.of(new Step.Prune(new Reason.EmptyDomain()));
      return gap;
    }
    trial.copyFrom(tableau).applyBounds(bounds);
    trial.addBranch(branch, up);
    DualSimplex.Status status =
        new DualSimplex(trial, bounds).run(relaxation.getCutoff(), MAX_TRIAL_PIVOTS);
    boolean isCutOff =
        status == DualSimplex.Status.BELOW_CUTOFF || status == DualSimplex.Status.INFEASIBLE;
    trialPruneStep =
        isCutOff ? relaxation.createLagrangian(trial, status, bounds).tryPrune() : Optional.empty();
    return trialPruneStep.isPresent()
        ? gap
        : Math.min(Double.MAX_VALUE, tableau.objective - trial.objective);
  }
}
