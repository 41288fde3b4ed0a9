package org.multifair.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;

/// Generates random definitions in the notion language, each with its expected condition.
public final class RandomTexts {
  private static final List<String> QUANTIFIERS =
      List.of(
          "",
          "for k in siblings: ",
          "for k in leaves: ",
          "for k in cousins: ",
          "for k in siblings(parent): ");

  private static final MixedEstimate MIX =
      new MixedEstimate(
          "mix",
          Map.of(
              Estimate.PESS,
              BigFraction.of(1, 2),
              Estimate.OPT,
              BigFraction.of(1, 3),
              Estimate.OWN,
              BigFraction.ONE));
  private static final List<Estimator> ESTIMATES =
      List.of(Estimate.PESS, Estimate.AGNO, Estimate.OPT, Estimate.OWN, MIX);

  private final Random random;
  private final String quantifier;

  /// A definition named `mine`, and the same condition built without the parser.
  public record Sample(String text, Condition expected) {}

  private record Binding(int j, int k, int parent) {}

  private record Expression<T>(String text, Function<Binding, T> value) {}

  private RandomTexts(Random random) {
    this.random = random;
    quantifier = QUANTIFIERS.get(random.nextInt(QUANTIFIERS.size()));
  }

  public static Sample generateSample(Random random) {
    return new RandomTexts(random).generateSample();
  }

  private Sample generateSample() {
    Expression<Amount> own = generateSide();
    Expression<Amount> due = generateSide();
    Expression<Amount> otherOwn = generateSide();
    Expression<Amount> otherDue = generateSide();
    boolean hasAlternative = random.nextInt(4) == 0;
    String text =
        "estimate mix = 1/2*pess + (opt + 3*own)/3\nmine: "
            + quantifier
            + (random.nextInt(3) == 0
                ? due.text + " <= " + own.text
                : own.text + " >= " + due.text);
    Condition expected =
        (tree, node) -> {
          List<Comparison> comparisons = new ArrayList<>();
          for (int rival : getRivals(tree, node)) {
            Binding binding = new Binding(node, rival, tree.parent(node));
            Comparison comparison =
                Comparison.of(node, rival, own.value.apply(binding), due.value.apply(binding));
            comparisons.add(
                hasAlternative
                    ? comparison.or(otherOwn.value.apply(binding), otherDue.value.apply(binding))
                    : comparison);
          }
          return comparisons;
        };
    return new Sample(
        hasAlternative ? text + "\n  or " + otherOwn.text + ">=" + otherDue.text : text, expected);
  }

  private int[] getRivals(TreeShape tree, int node) {
    if (quantifier.contains("leaves")) {
      return Arrays.stream(tree.leaves()).filter(k -> tree.isLeaf(node) && k != node).toArray();
    }
    if (quantifier.contains("cousins")) {
      return IntStream.range(0, ((Hierarchy) tree).size())
          .filter(k -> k != node && tree.depth(k) == tree.depth(node))
          .toArray();
    }
    if (quantifier.contains("parent")) {
      return tree.siblings(tree.parent(node));
    }
    return quantifier.isEmpty() ? new int[] {tree.parent(node)} : tree.siblings(node);
  }

  private Expression<Amount> generateSide() {
    Expression<Amount> first = generateTerm();
    Expression<Amount> second = generateTerm();
    Expression<Amount> sum =
        random.nextInt(3) > 0
            ? first
            : new Expression<>(
                first.text + " + " + second.text,
                binding -> first.value.apply(binding).plus(second.value.apply(binding)));
    Expression<Integer> node = generateNode();
    return random.nextBoolean()
        ? sum
        : new Expression<>(
            "(" + sum.text + ") / w(" + node.text + ")",
            binding -> sum.value.apply(binding).perWeight(node.value.apply(binding)));
  }

  private Expression<Amount> generateTerm() {
    Expression<Amount> part = generatePart();
    Expression<Integer> node = generateNode();
    BigFraction factor = BigFraction.of(random.nextInt(4), 1 + random.nextInt(3));
    return switch (random.nextInt(4)) {
      case 0 ->
          new Expression<>(
              Fractions.format(factor) + " * " + part.text,
              binding -> part.value.apply(binding).times(factor));
      case 1 ->
          new Expression<>(
              part.text + "*share(" + node.text + ")",
              binding -> part.value.apply(binding).timesShare(node.value.apply(binding)));
      default -> part;
    };
  }

  private Expression<Amount> generatePart() {
    Expression<Goods> goods = generateGoods();
    if (random.nextBoolean()) {
      return new Expression<>(goods.text, binding -> goods.value.apply(binding).total());
    }
    Amount.Part part = Amount.Part.values()[random.nextInt(Amount.Part.values().length)];
    int count = List.of(0, 1, 1, 1, 2, 2, 3, 100_000).get(random.nextInt(8));
    return new Expression<>(
        "%s(%s, %s)".formatted(part, count, goods.text),
        binding ->
            switch (part) {
              case HIGHEST -> goods.value.apply(binding).highest(count);
              case LOWEST -> goods.value.apply(binding).lowest(count);
              case WITHOUT_HIGHEST -> goods.value.apply(binding).withoutHighest(count);
              case WITHOUT_LOWEST -> goods.value.apply(binding).withoutLowest(count);
            });
  }

  private Expression<Goods> generateGoods() {
    Expression<Integer> node = generateNode();
    Estimator estimate = ESTIMATES.get(random.nextInt(ESTIMATES.size()));
    boolean excludesRival = quantifier.contains("siblings:") && random.nextBoolean();
    return switch (random.nextInt(6)) {
      case 5 ->
          new Expression<>(
              estimate + "(root outside j)",
              binding -> Goods.estimated(estimate, binding.j, Hierarchy.ROOT).outside(binding.j));
      case 0, 1 ->
          new Expression<>(
              "value(" + node.text + ")", binding -> Goods.receivedBy(node.value.apply(binding)));
      case 2 ->
          new Expression<>(
              estimate + "(parent outside " + (excludesRival ? "k)" : "j)"),
              binding ->
                  Goods.estimated(estimate, binding.j, binding.parent)
                      .outside(excludesRival ? binding.k : binding.j));
      default ->
          new Expression<>(
              estimate + "(" + node.text + ")",
              binding -> Goods.estimated(estimate, binding.j, node.value.apply(binding)));
    };
  }

  private Expression<Integer> generateNode() {
    if (random.nextInt(10) == 9) {
      return new Expression<>("root", _ -> Hierarchy.ROOT);
    }
    return switch (random.nextInt(quantifier.isEmpty() ? 2 : 4)) {
      case 0 -> new Expression<>("j", Binding::j);
      case 1 -> new Expression<>("parent", Binding::parent);
      default -> new Expression<>("k", Binding::k);
    };
  }
}
