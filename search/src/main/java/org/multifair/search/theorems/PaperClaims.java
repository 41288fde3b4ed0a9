package org.multifair.search.theorems;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.multifair.algorithms.Algorithm;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Estimate;
import org.multifair.model.InputException;
import org.multifair.model.Notion;
import org.multifair.model.Relaxation;

/// The claims of Lucet, Benabbou, Beynier and Maudet, *Multilevel Fair Allocation under Additive
/// Preferences*. Running times are left out, as are results that the paper only cites. A few claims
/// go beyond the paper, and their source says so.
public final class PaperClaims {
  private static final Hypotheses ANY = Hypotheses.NONE;
  private static final Hypotheses ALL_COMMON = ANY.withValuations(Valuations.ALL_COMMON);
  private static final Hypotheses CHILD_COMMON = ANY.withValuations(Valuations.ROOT_CHILD_COMMON);

  private PaperClaims() {}

  /// Returns the paper's claims in its order, followed by those that go beyond it.
  public static List<Claim> listAll() {
    return Stream.of(
            listModelClaims(),
            listCommonValuationClaims(),
            listRelationClaims(),
            listExistenceClaims(),
            listAppendixClaims(),
            QuotaClaims.listAll(),
            ExtensionClaims.listAll())
        .flatMap(List::stream)
        .toList();
  }

  /// Returns the claim named `id`, ignoring case.
  ///
  /// @throws InputException listing all names, if there is none
  public static Claim getById(String id) {
    return listAll().stream()
        .filter(claim -> claim.id().equalsIgnoreCase(id))
        .findFirst()
        .orElseThrow(() ->
            new InputException(
                "no claim is called \""
                    + id
                    + "\"; there are "
                    + listAll().stream().map(Claim::id).collect(Collectors.joining(", "))));
  }

  private static List<Claim> listModelClaims() {
    return List.of(
        createUniversal(
            "item-wise",
            "Section 2",
            "The item-wise estimates equal their definitions",
            ANY,
            EstimateLemmas.assertExtremeWelfare(Estimate.OPT)
                .and(EstimateLemmas.assertExtremeWelfare(Estimate.PESS))
                .and(EstimateLemmas.assertAgnosticIsConvex())),
        createUniversal(
            "flat-tree",
            "Section 2",
            "On a flat tree the notions are WEF, WEF1 and WEFX",
            ANY.withMaxHeight(1),
            NotionLemmas.assertClassicalWhenFlat()),
        createExistential(
            "example-1",
            "Section 2",
            "The three estimates can disagree on envy",
            PaperWitnesses::checkExample1));
  }

  private static List<Claim> listCommonValuationClaims() {
    return List.of(
        createUniversal(
            "remark-common",
            "Section 3",
            "Under common valuations the estimates coincide below the root",
            CHILD_COMMON,
            EstimateLemmas.assertEqualBelowRoot()),
        createUniversal(
            "theorem-1",
            "Section 3.1",
            "All-common: the greedy algorithm is M-WEFX",
            ALL_COMMON,
            Conclusion.fair(Algorithm.GREEDY_WEFX, Notion.OPT_WEFX)),
        createUniversal(
            "theorem-2",
            "Section 3.1",
            "All-common, leaf-count weights: SM-MWRR is M-WEF1, and EFX among leaves",
            ALL_COMMON.withLeafCountWeights(),
            Conclusion.fair(Algorithm.SM_MWRR, Notion.OPT_WEF1)
                .and(Conclusion.fairAmongLeaves(Algorithm.SM_MWRR, Relaxation.WEFX))),
        createUniversal(
            "theorem-3",
            "Section 3.2",
            "Root-child-common: MWRR is M-WEF1",
            CHILD_COMMON,
            Conclusion.fair(Algorithm.MWRR, Notion.OPT_WEF1)),
        createUniversal(
            "corollary-1",
            "Section 3.2",
            "Root-child-common, leaf-count weights: MWRR is also EF1 among leaves",
            CHILD_COMMON.withLeafCountWeights(),
            Conclusion.fair(Algorithm.MWRR, Notion.OPT_WEF1)
                .and(Conclusion.fairAmongLeaves(Algorithm.MWRR, Relaxation.WEF1))));
  }

  private static List<Claim> listRelationClaims() {
    return List.of(
        createUniversal(
            "lemma-1",
            "Section 4.1",
            "The optimistic estimate is at least the agnostic one",
            ANY,
            EstimateLemmas.assertAtLeast(Estimate.OPT, Estimate.AGNO)),
        createUniversal(
            "lemma-2",
            "Section 4.1",
            "The agnostic estimate is at least the pessimistic one",
            ANY,
            EstimateLemmas.assertAtLeast(Estimate.AGNO, Estimate.PESS)),
        createUniversal(
            "proposition-1",
            "Section 4.1",
            "M[opt]-WEF1 implies M[agno]-WEF1, which implies M[pess]-WEF1",
            ANY,
            Conclusion.implies(Notion.OPT_WEF1, Notion.AGNO_WEF1)
                .and(Conclusion.implies(Notion.AGNO_WEF1, Notion.PESS_WEF1))),
        createExistential(
            "no-converse-opt",
            "Section 4.1",
            "M[agno]-WEF1 does not imply M[opt]-WEF1",
            PaperWitnesses::checkAgnosticButNotOptimistic),
        createExistential(
            "no-converse-agno",
            "Section 4.1",
            "M[pess]-WEF1 does not imply M[agno]-WEF1 (on the corrected Example 2)",
            PaperWitnesses::checkCorrectedExample2),
        new Claim(
            "example-2",
            "As printed, the allocation is M[pess]-WEF1 but not M[agno]-WEF1",
            "Section 4.1",
            Ruling.Status.REFUTED,
            new Claim.Existential(PaperWitnesses::checkExample2)),
        createExistential(
            "example-2-corrected",
            "Section 4.1",
            "It is so if leaf 9 values each item at 2",
            PaperWitnesses::checkCorrectedExample2));
  }

  private static List<Claim> listExistenceClaims() {
    return List.of(
        createUniversal(
            "theorem-4",
            "Section 4.2",
            "MWRR is always M[pess]-WEF1",
            ANY,
            Conclusion.fair(Algorithm.MWRR, Notion.PESS_WEF1)),
        createExistential(
            "theorem-5",
            "Section 4.2",
            "An M[agno]-WEF1 allocation need not exist",
            PaperWitnesses::checkTheorem5),
        createExistential(
            "theorem-6",
            "Section 4.2",
            "MWRR may miss an M[agno]-WEF1 allocation that exists",
            PaperWitnesses::checkTheorem6),
        createExistential(
            "corollary-2",
            "Section 4.2",
            "MWRR may miss an M[opt]-WEF1 allocation that exists",
            PaperWitnesses::checkCorollary2),
        createExistential(
            "theorem-7",
            "Section 4.2",
            "MWRR guarantees no α-approximation of M[agno]-WEF1",
            PaperWitnesses::checkTheorem7),
        createExistential(
            "normalized-theorem-5",
            "Conclusion",
            "Once normalized, Theorem 5's instance has an M[agno]-WEF1 allocation",
            PaperWitnesses::checkNormalizedTheorem5),
        createExistential(
            "normalized-mwrr",
            "Conclusion",
            "MWRR may miss an M[agno]-WEF1 allocation on normalized utilities too",
            PaperWitnesses::checkNormalizedMwrrFailure),
        createExistential(
            "open-question",
            "Conclusion",
            "Does normalization ensure an M[agno]-WEF1 allocation? It does not",
            PaperWitnesses::checkOpenQuestion),
        createExistential(
            "no-approximation",
            "Beyond Theorem 7",
            "No algorithm guarantees any α > 0 for M[agno]-WEF1, even on normalized utilities",
            InapproximabilityWitness::checkClaim));
  }

  private static List<Claim> listAppendixClaims() {
    Hypotheses maximin = ALL_COMMON.withLeafCountWeights();
    return List.of(
        createUniversal(
            "claim-1",
            "Appendix A",
            "A representative good is worth at most any item of its bundle",
            maximin,
            PickLemmas.assertExcessBelowAnyItem()),
        createUniversal(
            "claim-2",
            "Appendix A",
            "M-WEF1 carries over from representative goods, one per leaf, to bundles",
            maximin,
            PickLemmas.assertRepresentativesPreserveFairness()),
        createUniversal(
            "lemma-3",
            "Appendix B",
            "The agnostic estimate is a convex combination of the leaves' utilities",
            ANY,
            EstimateLemmas.assertAgnosticIsConvex()),
        createUniversal(
            "lemma-4",
            "Appendix B",
            "When MWRR chooses a node, no sibling has fewer picks per weight",
            ANY,
            PickLemmas.assertSiblingsKeepPace()),
        createUniversal(
            "lemma-5",
            "Appendix B",
            "A pick is worth at least the pessimistic estimate of any item left",
            ANY,
            PickLemmas.assertPickBeatsRemaining()),
        createUniversal(
            "lemma-6",
            "Appendix B",
            "After each pick, no sibling envies pessimistically beyond the first item",
            ANY,
            PickLemmas.assertNoEnvyBeyondFirstPick()));
  }

  private static Claim createUniversal(
      String id, String source, String statement, Hypotheses hypotheses, Conclusion conclusion) {
    return new Claim(
        id,
        statement,
        source,
        Ruling.Status.CONFIRMED,
        new Claim.Universal(hypotheses, conclusion));
  }

  private static Claim createExistential(
      String id, String source, String statement, Consumer<WitnessChecker> script) {
    return new Claim(id, statement, source, Ruling.Status.CONFIRMED, new Claim.Existential(script));
  }
}
