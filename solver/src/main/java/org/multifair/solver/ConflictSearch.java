package org.multifair.solver;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.multifair.solver.internal.portfolio.Session;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.NodePair;
import org.multifair.solver.internal.problem.SearchResult;

/// Finds a minimal unsatisfiable core of node pairs by deletion. It tries to remove blocks of
/// halving size, and solves one decision problem per block.
final class ConflictSearch {
  private static final long MAX_PAIRS = 1_000_000;

  private final Session session;
  private final DecisionProblem problem;
  private volatile @Nullable List<NodePair> core;

  ConflictSearch(Session session, DecisionProblem problem) {
    this.session = session;
    this.problem = problem;
  }

  /// Returns the smallest core found. Thread-safe.
  Optional<Conflict> getBestResult() {
    return Optional.ofNullable(core).map(pairs -> toConflict(pairs, false));
  }

  private static Conflict toConflict(List<NodePair> pairs, boolean minimal) {
    return new Conflict(
        pairs.stream().map(pair -> new SiblingPair(pair.envier(), pair.rival())).toList(), minimal);
  }

  /// Returns a core; empty unless the problem is refuted and has at most `MAX_PAIRS` pairs.
  Optional<Conflict> run() {
    if (!(session.solve(problem) instanceof SearchResult.Refuted)) {
      return Optional.empty();
    }
    List<NodePair> pairs =
        IntStream.range(1, problem.getTree().size())
            .boxed()
            .flatMap(node -> problem.getComparisons(node).stream().map(NodePair::of).distinct())
            .limit(MAX_PAIRS + 1)
            .toList();
    if (pairs.size() > MAX_PAIRS) {
      return Optional.empty();
    }
    core = pairs;
    boolean minimal = true;
    for (int blockSize = Integer.highestOneBit(pairs.size()); blockSize > 0; blockSize /= 2) {
      for (int end = pairs.size();
          end > 0 && !session.budget.cancellationToken().isCancelled();
          end -= blockSize) {
        List<NodePair> remaining = new ArrayList<>(pairs);
        remaining.subList(Math.max(0, end - blockSize), end).clear();
        switch (session.solve(problem.withPairs(remaining))) {
          case SearchResult.Refuted _ -> pairs = remaining;
          case SearchResult.Unknown _ -> minimal = false;
          case SearchResult.Found _ -> {}
        }
        core = pairs;
      }
    }
    return Optional.of(
        toConflict(pairs, minimal && !session.budget.cancellationToken().isCancelled()));
  }
}
