package org.multifair.search.hunt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.instances.Newick;
import org.multifair.instances.generate.UtilityClass;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.BruteForce;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Notion;
import org.multifair.model.RandomInstances;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.internal.enumeration.Assignments;
import org.multifair.search.internal.enumeration.EqualityPattern;
import org.multifair.search.internal.symbolic.SymbolicInstance;
import org.multifair.search.proof.RealWeights;
import org.multifair.search.run.Runner;

class ImplicationsAndUtilitiesTest {
  private static boolean findsCounterexample(Hunt hunt) {
    HuntResult result = hunt.withRounds(10).run(Runner.local());
    if (result instanceof HuntResult.Found found) {
      assertThat(hunt.scope().contains(found.find().instance())).isTrue();
    } else if (hunt.method() == Hunt.Method.EXACT) {
      assertThat(result).isInstanceOf(HuntResult.None.class);
    }
    return result instanceof HuntResult.Found;
  }

  /// Returns every instance of `scope`, which has one weighted tree, with utilities up to 2.
  private static Stream<Instance> enumerateInstances(Scope scope) {
    Hierarchy tree = Newick.parse(scope.tree());
    int itemCount = scope.maxItems();
    return Assignments.listAll(new int[] {0, 1, 2}, tree.leafCount() * itemCount)
        .map(all ->
            Instance.of(
                tree,
                IntStream.range(0, tree.leafCount())
                    .mapToObj(leaf ->
                        Valuation.of(
                            Arrays.stream(all, leaf * itemCount, (leaf + 1) * itemCount)
                                .asLongStream()
                                .toArray()))
                    .toList()))
        .filter(scope::contains);
  }

  @Provide
  Arbitrary<String> conditionNames() {
    // The enumeration has no own rows, over which a hunt with the estimate own would range.
    return ModelArbitraries.from(RandomInstances::generateConditionName)
        .filter(name -> !name.contains("own-"));
  }

  @Property(seed = "1", tries = 10)
  void exactMethodAgreesWithEnumeration(
      @ForAll boolean isFlat,
      @ForAll UtilityClass utilities,
      @ForAll("conditionNames") String given,
      @ForAll("conditionNames") String conclusion) {
    Scope reals =
        (isFlat ? Scope.of("(:1,:2)", 3) : Scope.of("((:1,:3):1,:1)", 2)).withUtilities(utilities);
    Scope scope = reals.withIntegerUtilities(2);
    Predicate<Instance> refutes =
        instance -> {
          BruteForce bruteForce = new BruteForce(instance);
          return bruteForce
              .enumerateCandidates(given)
              .filter(allocation -> bruteForce.computeAlpha(allocation, given).isFair())
              .anyMatch(allocation ->
                  !bruteForce.computeAlpha(allocation, conclusion).isFair()
                      || (conclusion.contains("+po") && !bruteForce.isParetoOptimal(allocation)));
        };
    boolean expected = enumerateInstances(scope).anyMatch(refutes);
    Function<Scope, Hunt> hunt =
        huntScope ->
            Hunt.ofImplication(Conditions.parse(given), Conditions.parse(conclusion), huntScope)
                .withMethod(Hunt.Method.EXACT);
    assertThat(findsCounterexample(hunt.apply(scope)))
        .as("%s and %s on %s", given, conclusion, scope)
        .isEqualTo(expected);
    if (expected) {
      // Wider scopes contain that counterexample too.
      assertThat(findsCounterexample(hunt.apply(reals))).isTrue();
      assertThat(findsCounterexample(hunt.apply(reals.withRealWeights(new RealWeights(null)))))
          .isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "agno-wef1, agno-wprop1, '(,,)', EXACT, true",
    "agno-wef1, agno-wprop1, '(,,)', HEURISTIC, true",
    "agno-wef1, agno-wprop1, '(,)', EXACT, false",
    "opt-wef1, agno-wef1, '((,),)', EXACT, false",
    "agno-wef1, opt-wef1, '((,),)', EXACT, true",
    "agno-wef1+po, agno-pmms, '(,)', HEURISTIC, true"
  })
  void decidesImplicationOverAllRealWeights(
      String given, String conclusion, String tree, Hunt.Method method, boolean expected) {
    Scope scope = Scope.of(tree, 4).withItems(1, 4).withRealWeights(new RealWeights(null));
    assertThat(
            findsCounterexample(
                Hunt.ofImplication(Conditions.parse(given), Conditions.parse(conclusion), scope)
                    .withMethod(method)))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({"POSITIVE", "BINARY", "BIVALUED", "ORDERED"})
  void bothMethodsFindCounterexampleInUtilityClass(UtilityClass utilities) {
    Hunt hunt =
        Hunt.of(Hunt.Target.MWRR, Notion.OPT_WEF1, Scope.of("(,(,))", 4).withUtilities(utilities));
    assertThat(List.of(Hunt.Method.EXACT, Hunt.Method.HEURISTIC))
        .allMatch(method -> findsCounterexample(hunt.withMethod(method)));
  }

  @ParameterizedTest
  @CsvSource({
    "POSITIVE, 1 2 3, 3 2 1, 0 2 3",
    "BINARY, 1 0 1, 0 0 1, 2 0 2",
    "BIVALUED, 2 5 5, 5 2 2, 2 5 3",
    "ORDERED, 1 3 1, 0 5 4, 2 5 1"
  })
  void utilityClassAcceptsTwoRowsAndRejectsTheThird(
      UtilityClass utilities, String first, String second, String third) {
    Function<String, Valuation> row =
        text -> Valuation.of(Stream.of(text.split(" ")).mapToLong(Long::parseLong).toArray());
    assertThat(
            utilities.contains(
                Instance.of(Newick.parse("(,)"), Stream.of(first, second).map(row).toList())))
        .isTrue();
    assertThat(
            utilities.contains(
                Instance.of(
                    Newick.parse("(,,)"), Stream.of(first, second, third).map(row).toList())))
        .isFalse();
  }

  @Test
  void definitionsHoldExactlyOnInstancesOfTheUtilityClass() {
    Scope scope = Scope.of("(,)", 2);
    Hierarchy tree = Newick.parse(scope.tree());
    EqualityPattern pattern = EqualityPattern.ofValuations(tree, 2, Valuations.GENERAL);
    for (UtilityClass utilities :
        List.of(UtilityClass.POSITIVE, UtilityClass.BIVALUED, UtilityClass.ORDERED)) {
      SymbolicInstance symbolic =
          new SymbolicInstance(tree, pattern, utilities, Direction.GOODS, List.of());
      assertThat(enumerateInstances(scope))
          .hasSize(81)
          .allMatch(instance ->
              symbolic.getDefinitions().evaluate(symbolic.extractValues(instance))
                  == utilities.contains(instance));
    }
  }
}
