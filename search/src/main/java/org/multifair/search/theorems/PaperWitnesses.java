package org.multifair.search.theorems;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.Catalogue;
import org.multifair.model.Allocation;
import org.multifair.model.Checker;
import org.multifair.model.Envy;
import org.multifair.model.Estimate;
import org.multifair.model.Fractions;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.model.Relaxation;
import org.multifair.model.Valuation;
import org.multifair.model.math.Rationals;

/// Checks every number that the paper prints about its instances. Nodes have the paper's names.
final class PaperWitnesses {
  private PaperWitnesses() {}

  static void checkExample1(WitnessChecker checker) {
    Allocation allocation = createExample1Allocation();
    checker.checkNumber(
        "node 3's optimistic estimate", estimateEnviedBundle(allocation, Estimate.OPT), "4");
    checker.checkNumber("agnostic", estimateEnviedBundle(allocation, Estimate.AGNO), "3");
    checker.checkNumber("pessimistic", estimateEnviedBundle(allocation, Estimate.PESS), "2");
    checkAgnosticButNotOptimistic(checker);
    checker.checkFairness("it", allocation, Notion.PESS_WEF1, true);
  }

  static void checkAgnosticButNotOptimistic(WitnessChecker checker) {
    checker.checkFairness(
        "Example 1's allocation", createExample1Allocation(), Notion.AGNO_WEF1, true);
    checker.checkFairness("it", createExample1Allocation(), Notion.OPT_WEF1, false);
  }

  private static Allocation createExample1Allocation() {
    return allocate(loadInstance("example-1"), "4", "6", "5", "7", "4");
  }

  static void checkExample2(WitnessChecker checker) {
    checkExample2(checker, loadInstance("example-2"));
  }

  static void checkCorrectedExample2(WitnessChecker checker) {
    checkExample2(
        checker, replaceUtilities(loadInstance("example-2"), Valuation.of(2, 2, 2, 2, 2), "9"));
  }

  private static void checkExample2(WitnessChecker checker, Instance instance) {
    Allocation allocation = allocate(instance, "4", "7", "5", "8", "6");
    checker.checkNumber("node 3's value", allocation.value(findNode(instance, "3")), "3");
    checker.checkNumber(
        "its agnostic estimate", estimateEnviedBundle(allocation, Estimate.AGNO), "10/3");
    checker.checkNumber(
        "its pessimistic estimate", estimateEnviedBundle(allocation, Estimate.PESS), "2");
    checker.checkFairness("the allocation", allocation, Notion.PESS_WEF1, true);
    checker.checkFairness("the allocation", allocation, Notion.AGNO_WEF1, false);
  }

  static void checkTheorem5(WitnessChecker checker) {
    Instance instance = loadInstance("theorem-5");
    checkEnvySides(
        checker, allocate(instance, "8", "9", "10", "12", "13"), "no item", "0", "20/18");
    checkEnvySides(checker, allocate(instance, "8", "9", "10", "12", "14"), "one", "2/6", "10/12");
    checkEnvySides(checker, allocate(instance, "8", "9", "12", "14", "18"), "two", "3/6", "10/18");
    Allocation unbalanced = allocate(instance, "8", "9", "12", "14", "15");
    checker.checkFact(
        "node 7 envies node 6 if that gets both",
        Checker.envy(unbalanced, Notion.AGNO_WEF1, findNode(instance, "7"), findNode(instance, "6"))
            .isViolation());
    checker.checkExistence(instance, Notion.AGNO_WEF1, false);
  }

  private static void checkEnvySides(
      WitnessChecker checker, Allocation allocation, String label, String own, String envied) {
    Envy envy = computeEnvyOf3For2(allocation, Estimate.AGNO);
    checker.checkNumber("with " + label + ", node 3's value per weight", envy.own(), own);
    checker.checkNumber("what it envies per weight", envy.envied(), envied);
  }

  static void checkTheorem6(WitnessChecker checker) {
    Instance instance = loadInstance("theorem-6");
    Allocation allocation = Mwrr.allocate(instance);
    checker.checkFact(
        "MWRR's allocation is the one printed",
        allocation.equals(allocate(instance, "8", "14", "12", "18", "9")));
    checker.checkNumber("node 3's value", allocation.value(findNode(instance, "3")), "46/105");
    checker.checkNumber(
        "its agnostic estimate", estimateEnviedBundle(allocation, Estimate.AGNO), "142/315");
    checker.checkFairness("MWRR's", allocation, Notion.AGNO_WEF1, false);
    checker.checkFairness(
        "the other one printed",
        allocate(instance, "14", "8", "12", "13", "18"),
        Notion.AGNO_WEF1,
        true);
  }

  static void checkCorollary2(WitnessChecker checker) {
    checkMwrrMissesFairAllocation(checker, loadInstance("theorem-6"), Notion.OPT_WEF1);
  }

  static void checkNormalizedMwrrFailure(WitnessChecker checker) {
    checker.checkFact(
        "Theorem 6's instance is normalized", loadInstance("theorem-6").isNormalized());
    checkMwrrMissesFairAllocation(checker, loadInstance("theorem-6"), Notion.AGNO_WEF1);
  }

  private static void checkMwrrMissesFairAllocation(
      WitnessChecker checker, Instance instance, Notion notion) {
    checker.checkFairness(
        "on Theorem 6's instance, MWRR's allocation", Mwrr.allocate(instance), notion, false);
    checker.checkExistence(instance, notion, true);
  }

  static void checkTheorem7(WitnessChecker checker) {
    BigFraction alpha = checker.bounds.alpha();
    BigInteger m = Rationals.floor(BigFraction.of(2).divide(alpha)).add(BigInteger.valueOf(3));
    Instance instance =
        replaceUtilities(
            loadInstance("theorem-7"), Valuation.of(0, 1, 1).times(BigFraction.of(m)), "14", "15");
    Allocation allocation = Mwrr.allocate(instance);
    checker.checkFact(
        "with M = " + m + ", MWRR's allocation is the one printed",
        allocation.equals(allocate(instance, "12", "8", "10")));
    checker.checkNumber("node 3's value", allocation.value(findNode(instance, "3")), "1");
    checker.checkNumber(
        "its agnostic estimate", estimateEnviedBundle(allocation, Estimate.AGNO), m + "/2");
    BigFraction mwrrAlpha = Checker.alpha(allocation, Notion.AGNO_WEF1).fraction();
    checker.checkNumber("α", mwrrAlpha, "2/" + m);
    checker.checkFact("that is below " + Fractions.format(alpha), mwrrAlpha.compareTo(alpha) < 0);
  }

  static void checkNormalizedTheorem5(WitnessChecker checker) {
    checker.checkExistence(loadInstance("theorem-5").normalized(), Notion.AGNO_WEF1, true);
  }

  static void checkOpenQuestion(WitnessChecker checker) {
    for (String name : List.of("normalized-none", "normalized-none-leaf-count")) {
      Instance instance = loadInstance(name);
      String size =
          " (%s leaves, %s items)"
              .formatted(instance.hierarchy().leafCount(), instance.itemCount());
      checker.checkFact(name + size + " is normalized", instance.isNormalized());
      checker.checkExistence(instance, Notion.AGNO_WEF1, false);
    }
  }

  /// Returns node 3's `estimate` of node 2's bundle without its highest item.
  private static BigFraction estimateEnviedBundle(Allocation allocation, Estimate estimate) {
    Envy envy = computeEnvyOf3For2(allocation, estimate);
    return envy.envied().multiply(allocation.instance().hierarchy().weight(envy.rival()));
  }

  private static Envy computeEnvyOf3For2(Allocation allocation, Estimate estimate) {
    Instance instance = allocation.instance();
    return Checker.envy(
        allocation,
        Notion.of(estimate, Relaxation.WEF1),
        findNode(instance, "3"),
        findNode(instance, "2"));
  }

  private static Instance loadInstance(String name) {
    return Catalogue.find(name).orElseThrow();
  }

  private static int findNode(Instance instance, String name) {
    return instance.hierarchy().find(name).orElseThrow();
  }

  /// Returns the allocation that gives g1, g2, ... to the leaves named in `owners`.
  private static Allocation allocate(Instance instance, String... owners) {
    return Allocation.of(
        instance, Arrays.stream(owners).mapToInt(name -> findNode(instance, name)).toArray());
  }

  private static Instance replaceUtilities(Instance instance, Valuation row, String... leaves) {
    List<Valuation> rows = new ArrayList<>(instance.utilities());
    Arrays.stream(leaves)
        .forEach(leaf -> rows.set(instance.hierarchy().leafIndex(findNode(instance, leaf)), row));
    return Instance.of(instance.hierarchy(), rows);
  }
}
