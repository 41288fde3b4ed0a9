package org.multifair.cli.commands;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.multifair.cli.text.ComparisonResult;
import org.multifair.model.Hierarchy;
import org.multifair.solver.Conflict;
import org.multifair.solver.SiblingPair;

/// The result of `solve --explain`.
///
/// @param conflict empty if the search for it timed out
record ConflictSection(SolveRequest request, Optional<Conflict> conflict) implements SolveSection {
  private record Json(
      @JsonProperty("conflict") Optional<List<PairJson>> pairs,
      @JsonProperty("conflictMinimal") boolean isMinimal) {}

  private record PairJson(
      @JsonProperty("envier") String envier, @JsonProperty("rival") String rival) {}

  @Override
  public boolean isConclusive() {
    return conflict.filter(Conflict::minimal).isPresent();
  }

  @Override
  public Record toJson() {
    Hierarchy tree = request.instance().hierarchy();
    Function<SiblingPair, PairJson> toPairJson =
        pair -> new PairJson(tree.label(pair.envier()), tree.label(pair.rival()));
    return new Json(
        conflict.map(found -> found.pairs().stream().map(toPairJson).toList()), isConclusive());
  }

  @Override
  public List<String> formatLines() {
    if (conflict.isEmpty()) {
      return List.of("The search for conflicting pairs ended early.");
    }
    List<String> lines = new ArrayList<>();
    lines.add(
        "\nHowever the items are handed down%s%s, at least one of these is true:"
            .formatted(
                request.formatLimitsClause(),
                request.condition().needsParetoOptimality() ? ", if Pareto optimally" : ""));
    for (SiblingPair pair : conflict.get().pairs()) {
      lines.add(
          "  "
              + ComparisonResult.formatRelation(
                  request.instance(), pair.envier(), pair.rival(), true));
    }
    lines.add(
        isConclusive()
            ? "Allow any one of them, and all the others can be avoided.\n"
            : "The search ended early, so this list may not be minimal.\n");
    return lines;
  }
}
