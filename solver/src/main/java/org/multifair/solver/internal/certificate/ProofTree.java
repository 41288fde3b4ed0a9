package org.multifair.solver.internal.certificate;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.multifair.solver.internal.problem.TooLargeException;

/// The proof steps of one subproblem. If the last step is a branch, two subtrees follow.
public final class ProofTree {
  /// Records nothing, for a search whose proof is not needed.
  public static final ProofTree DISCARDED = new ProofTree(null);

  /// Each premise or bound takes about 150 bytes here and in the certificate's text together.
  private static final long MAX_ENTRIES =
      Math.min(10_000_000, Runtime.getRuntime().maxMemory() / 600);

  private final List<Step> steps = new ArrayList<>();
  private final List<ProofTree> children = new ArrayList<>();

  /// The size of the whole proof, shared by all its subtrees; null if it is discarded.
  private final @Nullable AtomicLong entryCount;

  private ProofTree(@Nullable AtomicLong entryCount) {
    this.entryCount = entryCount;
  }

  public static ProofTree createRoot() {
    return new ProofTree(new AtomicLong());
  }

  public boolean isRecording() {
    return entryCount != null;
  }

  /// Appends `step`. Throws [TooLargeException] once the whole proof exceeds `MAX_ENTRIES`.
  public void addStep(Step step) {
    if (entryCount == null) {
      return;
    }
    steps.add(step);
    if (entryCount.addAndGet(countEntries(step)) > MAX_ENTRIES) {
      throw new TooLargeException("the proof has more than " + MAX_ENTRIES + " entries");
    }
    if (step instanceof Step.Branch) {
      children.addAll(List.of(new ProofTree(entryCount), new ProofTree(entryCount)));
    }
  }

  private static int countEntries(Step step) {
    return switch (step) {
      case Step.Propagate(var reason, var bounds) ->
          bounds.size() + countEntries(new Step.Prune(reason));
      case Step.Prune(Reason.Lagrangian(var rows)) -> rows.size();
      case Step.Prune _, Step.Branch _ -> 1;
    };
  }

  /// Returns the subtree of the up branch if `up`, and otherwise that of the down branch.
  public ProofTree getChild(boolean up) {
    return isRecording() ? children.get(up ? 1 : 0) : this;
  }

  /// Returns all steps in preorder, with each down branch before its up branch.
  public List<Step> getSteps() {
    List<Step> preorder = new ArrayList<>();
    Deque<ProofTree> stack = new ArrayDeque<>(List.of(this));
    while (!stack.isEmpty()) {
      ProofTree next = stack.pop();
      preorder.addAll(next.steps);
      if (!next.children.isEmpty()) {
        stack.push(next.getChild(true));
        stack.push(next.getChild(false));
      }
    }
    return preorder;
  }
}
