package org.multifair.search.experiment;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Condition;
import org.multifair.model.Notion;

/// An instance on which the algorithm's allocation failed `condition`.
///
/// @param index the instance's index in its setting, which with the seed determines it
/// @param solverAnswer null unless the instance was passed to the solver
public record FairnessFailure(
    @JsonProperty("index") int index,
    @JsonProperty("notion") Condition condition,
    @JsonProperty("followUp") @Nullable SolverAnswer solverAnswer) {

  /// Returns whether `other` is the failed condition, by name, which is all that a journal stores.
  boolean isFailureOf(Condition other) {
    return condition.equals(other)
        || (!(condition instanceof Notion) && condition.toString().equals(other.toString()));
  }
}
