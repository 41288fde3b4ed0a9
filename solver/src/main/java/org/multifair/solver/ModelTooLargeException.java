package org.multifair.solver;

import java.util.function.Supplier;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.solver.internal.problem.TooLargeException;

/// Thrown if the chosen engine cannot hold the instance. The message gives advice.
public final class ModelTooLargeException extends UnsupportedFeatureException {
  private static final long serialVersionUID = 1L;

  /// Runs `task`, and rethrows a [TooLargeException] as this public exception.
  static <T> T callTranslatingException(Supplier<T> task) {
    try {
      return task.get();
    } catch (TooLargeException exception) {
      throw new ModelTooLargeException(String.valueOf(exception.getMessage()));
    }
  }

  private ModelTooLargeException(String detail) {
    super(
        "the model is too large: "
            + detail
            + ". Use fewer items or nodes, or solve with the auto engine, whose heuristics need no model");
  }
}
