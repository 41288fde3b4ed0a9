package org.multifair.search.internal.heuristic;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.multifair.algorithms.Deadline;
import org.multifair.instances.generate.UtilityClass;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Direction;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.solver.Engine;
import org.multifair.solver.Solver;

class HeuristicSearchTest {
  @Test
  void growsWorstCaseToLargerFamilyMembers() {
    SearchSpace space =
        new SearchSpace(
            null,
            27,
            26,
            1,
            19,
            30,
            true,
            Valuations.GENERAL,
            0,
            19,
            27,
            UtilityClass.ANY,
            Direction.GOODS,
            false);
    HeuristicSearch heuristic =
        HeuristicSearch.forExistence(
            space, Notion.AGNO_WEF1, new SplittableRandom(101), Deadline.never());
    heuristic.sampleWorst(1);
    Instance worst = heuristic.growWorst(1).getFirst();
    // The family of the claim no-approximation has 19/90 with these weights, at 27 leaves.
    assertThat(Solver.using(Engine.AUTO).bestAlpha(worst, Notion.AGNO_WEF1).alpha().doubleValue())
        .isLessThan(1.03 * 19 / 90);
  }
}
