package org.multifair.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.model.conditions.Conditions;
import org.multifair.model.conditions.Definitions;

/// Tests the parser of notions defined as text.
class DefinitionsTest {
  private static final Hierarchy TREE =
      Hierarchy.of(Node.of("All", Node.of("A", Node.of("x"), Node.of("y")), Node.of("B")));

  private static List<Comparison> collectComparisons(Condition condition, Hierarchy tree) {
    return IntStream.range(1, tree.size())
        .boxed()
        .flatMap(node -> condition.comparisons(tree, node).stream())
        .toList();
  }

  /// Formats the rule of `condition`, and parses it as a definition of `name`.
  private static Condition reparse(Condition condition, String name) {
    String estimates =
        Definitions.formatLines(condition).stream()
            .filter(line -> line.startsWith("estimate "))
            .collect(Collectors.joining("\n"));
    return Conditions.define(
        estimates + "\n" + name + ": " + Conditions.text(condition).orElseThrow());
  }

  @Provide
  Arbitrary<RandomTexts.Sample> samples() {
    return ModelArbitraries.from(RandomTexts::generateSample);
  }

  @Provide
  Arbitrary<Hierarchy> fiveLeafTrees() {
    return ModelArbitraries.from(random -> RandomInstances.generateHierarchy(random, 5));
  }

  @Property(seed = "1", tries = 1000)
  void parsesToExpectedComparisonsAndRoundTrips(
      @ForAll("samples") RandomTexts.Sample sample, @ForAll("fiveLeafTrees") Hierarchy tree) {
    Condition parsed = Conditions.define(sample.text());
    assertThat(collectComparisons(parsed, tree))
        .as(sample.text())
        .isEqualTo(collectComparisons(sample.expected(), tree));
    assertThat(reparse(parsed, "mine")).isEqualTo(parsed);
    assertThat(collectComparisons(reparse(parsed, "mine"), tree))
        .isEqualTo(collectComparisons(parsed, tree));
  }

  @Provide
  Arbitrary<String> mutatedTexts() {
    return ModelArbitraries.from(DefinitionsTest::generateMutatedText);
  }

  private static String generateMutatedText(Random random) {
    StringBuilder text = new StringBuilder(RandomTexts.generateSample(random).text());
    String insertable = "()():,+*/>=#\n\r\t jk01.-_<≥\u001b\u2028\ud83d";
    for (int edits = 1 + random.nextInt(3); edits > 0 && !text.isEmpty(); edits--) {
      int start = random.nextInt(text.length());
      int end = Math.min(text.length(), start + random.nextInt(12));
      switch (random.nextInt(3)) {
        case 0 -> text.delete(start, end);
        case 1 -> text.insert(random.nextInt(text.length()), text.substring(start, end));
        default -> text.insert(start, insertable.charAt(random.nextInt(insertable.length())));
      }
    }
    return text.toString();
  }

  @Property(seed = "2", tries = 10_000)
  void mutatedTextParsesOrReportsErrorLocation(@ForAll("mutatedTexts") String text) {
    try {
      for (Condition parsed : Definitions.NONE.with(text).notions()) {
        assertThat(parsed + Conditions.text(parsed).orElseThrow()).matches("[ -~]+");
        assertThat(collectComparisons(reparse(parsed, "other"), TREE))
            .isEqualTo(collectComparisons(parsed, TREE));
      }
    } catch (DefinitionException error) {
      assertThat(error.getMessage()).matches("line \\d+, column \\d+: [ -~]+\n[^\n\r]*\n +\\^");
    }
  }

  @Test
  void builtInRuleAcceptsDefinedEstimate() {
    Definitions defined = Definitions.NONE.with("estimate mix = (pess + opt) / 2");
    Condition notion = Conditions.parse("mix-wef1", defined);
    assertThat(Definitions.formatLines(notion))
        .containsExactly("estimate mix = 1/2 * pess + 1/2 * opt");
  }

  @Test
  void definedEstimateCombinesBasicEstimates() {
    Definitions defined = Definitions.NONE.with("estimate mix = (pess + opt) / 2");
    Instance instance =
        Instance.of(
            Hierarchy.of(Node.of(Node.of(Node.of(), Node.of(), Node.of()), Node.of())),
            List.of(
                Valuation.of(1, 0), Valuation.of(1, 2), Valuation.of(7, 9), Valuation.of(1, 1)));
    assertThat(defined.estimates().getFirst().of(instance, 1).get(0)).isEqualTo(BigFraction.of(4));
  }

  @Test
  void rejectsRedefinedEstimate() {
    Definitions defined = Definitions.NONE.with("estimate mix = (pess + opt) / 2");
    assertThatThrownBy(() -> defined.with("estimate mix = opt"))
        .hasMessageContaining("has this name already");
  }

  @Test
  void rejectsProductOfEstimates() {
    assertThatThrownBy(() -> Definitions.NONE.with("estimate two = pess * opt"))
        .hasMessageContaining("expected a number");
  }

  @Test
  void choreRulesMatchTheirText() {
    for (String name :
        Conditions.names().stream().filter(name -> !name.matches("po|any")).toList()) {
      Condition choreForm = Conditions.parse(name).forDirection(Direction.CHORES);
      assertThat(collectComparisons(reparse(choreForm, "mine"), TREE))
          .isEqualTo(collectComparisons(choreForm, TREE));
    }
  }

  @Test
  void builtInNotionsMatchTheirText() {
    for (String name : Conditions.names()) {
      Condition builtIn = Conditions.parse(name);
      assertThat(Definitions.collectTexts(builtIn)).isEmpty();
      if (!name.matches("po|any")) {
        assertThat(collectComparisons(reparse(builtIn, "mine"), TREE))
            .isEqualTo(collectComparisons(builtIn, TREE));
        assertThat(reparse(builtIn, "mine")).isNotEqualTo(builtIn);
      }
    }
  }

  /// The solver's proofs access the terms by index.
  @ParameterizedTest
  @ValueSource(strings = {"1,1", "0,1", "1/3,0", "1,1/2", "0.25,2/3", "1e-990/1e900,1"})
  void wefXyKeepsTermOrder(String parameters) {
    BigFraction x = Fractions.parse(parameters.substring(0, parameters.indexOf(',')));
    BigFraction y = Fractions.parse(parameters.substring(parameters.indexOf(',') + 1));
    Goods envied = Goods.estimated(Estimate.OPT, 1, 4);
    Amount own = Goods.receivedBy(1).total().plus(envied.highest(1).times(y));
    Amount due = envied.withoutHighest(1).times(x).plus(envied.total().times(x.negate().add(1)));
    assertThat(Conditions.parse("opt-wef:" + parameters).comparisons(TREE, 1))
        .containsExactly(Comparison.of(1, 4, own.perWeight(1), due.perWeight(4)));
  }

  @Test
  void wwef1AndWprop1KeepTermOrder() {
    Amount own = Goods.receivedBy(2).total();
    Goods envied = Goods.estimated(Estimate.PESS, 2, 3);
    assertThat(Conditions.parse("pess-wwef1").comparisons(TREE, 2))
        .containsExactly(
            Comparison.of(2, 3, own.perWeight(2), envied.withoutHighest(1).perWeight(3))
                .or(own.plus(envied.highest(1)).perWeight(2), envied.total().perWeight(3)));
    Goods.Estimated parentBundle = Goods.estimated(Estimate.PESS, 2, 1);
    assertThat(Conditions.parse("pess-wprop1").comparisons(TREE, 2))
        .containsExactly(
            Comparison.of(
                2,
                1,
                own.plus(parentBundle.outside(2).highest(1)),
                parentBundle.total().timesShare(2)));
  }

  @Test
  void parsesCommentsAndMultipleDefinitionsAndSuggestsTheirNames() {
    Condition both =
        Conditions.define(
            "# Two notions\r\nEq:for k in leaves:\r\n\tvalue( j )>=1 /2*value(k) # half\r\n\r\n"
                + "prop: value(j) >= 0.5 * agno(parent)");
    assertThat(
            Definitions.collectTexts(
                Conditions.parse("po + PROP+eq", new Definitions(both.parts(), List.of()))))
        .containsExactly(
            Map.entry("prop", "value(j) >= 0.5 * agno(parent)"),
            Map.entry("Eq", "for k in leaves: value(j) >= 1/2 * value(k)"));
    assertThatThrownBy(() -> Conditions.parse("porp", new Definitions(both.parts(), List.of())))
        .hasMessageContaining("did you mean prop?");
  }

  /// In `marked`, @ marks the expected column of the caret.
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "@value(j) >= agno(j)|begin with a name",
        "@for k in leaves: value(j) >= agno(k)|begin with a name",
        "@2x: value(j) >= agno(j)|a name is a letter",
        "@<b>: value(j) >= agno(j)|a name is a letter",
        "a:@|expected a rule",
        "a: for k in @sibling: value(j) >= agno(k)|did you mean siblings?",
        "a: for k in leaves @value(j) >= agno(k)|expected a colon",
        "a: value(j) >= agno(@k)|begin with \"for k in siblings:\"",
        "a: value(@i) >= agno(j)|expected j, k, parent or root",
        "a: value(j) >= @angno(j)|did you mean agno?",
        "a: value(j) @< agno(j)|write >=",
        "a: value(j) >= agno(j) @- value(j)|nothing can be subtracted",
        "a: value(j) * @w(j) >= agno(j)|divide the other side",
        "a: value(j) / w(j) / @w(parent) >= agno(j)|one weight at most",
        "a: value(j) / @share(j) >= agno(j)|only a number or a weight divides",
        "a: value(j) / @0 >= agno(j)|divides by zero",
        "a: value(j) * @agno(j) >= agno(j)|goods cannot multiply goods",
        "a: value(j) + @1 >= agno(j)|a factor cannot stand alone",
        "a: value(j) >= highest(@agno(j))|as in highest(1, agno(j))",
        "a: value(j) >= lowest(@100001, agno(j))|at most 100000",
        "a: value(j) >= agno(@j outside parent)|parent outside j",
        "a: for k in leaves: value(j) >= agno(@parent outside k)|among siblings",
        "a: value(parent @outside j) >= agno(j)|only an estimate",
        "a: (value(j) @>= agno(j)|closing bracket",
        "a: value(j) >= agno(j)@)|unmatched closing bracket",
        "a: value(j) >= agno(j) @and value(j) >= opt(j)|join their names with +",
        "a: value(j)@|expected >="
      })
  void reportsSyntaxErrorWithCaretAndAdvice(String marked, String advice) {
    String text = marked.replace("@", "");
    int column = marked.indexOf('@');
    assertThatThrownBy(() -> Conditions.define(text))
        .hasMessageStartingWith("line 1, column " + (column + 1) + ": ")
        .hasMessageContaining(advice)
        .hasMessageEndingWith("\n  " + text + "\n  " + " ".repeat(column) + "^");
  }

  @ParameterizedTest
  @ValueSource(strings = {"agno-wef1", "AGNO_WEF1", "opt-wprop1", "leaves-ef", "po", "opt", "any"})
  void rejectsReservedNames(String name) {
    assertThatThrownBy(() -> Conditions.define(name + ": value(j) >= agno(j)"))
        .hasMessageContaining("reserved for a built-in notion");
  }

  @Test
  void rejectsDivisionByFraction() {
    assertThatThrownBy(() -> Conditions.define("mine: value(j) / 3/4 >= agno(parent)"))
        .hasMessageContaining("dividing by a fraction is ambiguous");
  }

  @Test
  void formatsConsecutiveDivisorsWithSpaces() {
    assertThat(Conditions.text(Conditions.define("mine: value(j)/3 / 4 >= 1 / 2*agno(parent)")))
        .hasValue("value(j) / 3 / 4 >= 1/2 * agno(parent)");
  }

  @Test
  void rejectsNotionNamedLikeBuiltInOfDefinedEstimate() {
    assertThatThrownBy(
            () -> Conditions.define("mix-wef1: value(j) >= agno(j)\nestimate mix = pess + opt"))
        .hasMessageContaining("mix-wef1 is a built-in notion");
  }

  @Test
  void limitsNestingDepth() {
    String nested = "a: " + "(".repeat(15) + "value(j)" + ")".repeat(15) + " >= agno(j)";
    assertThat(Conditions.define(nested)).hasToString("a");
    assertThatThrownBy(() -> Conditions.define(nested.replace("value(j)", "(value(j))")))
        .hasMessageContaining("16 deep at most");
  }

  @Test
  void rejectsTooManyOrTooLongTokens() {
    assertThatThrownBy(() -> Conditions.define("a: " + "(".repeat(100_000)))
        .hasMessageContaining("500 words, numbers and signs at most")
        .satisfies(error -> assertThat(error.getMessage()).hasSizeLessThan(400));
    assertThatThrownBy(() -> Conditions.define("a: value(j) >= agno(j) / " + "9".repeat(41)))
        .hasMessageContaining("40 characters at most");
  }

  @Test
  void rejectsDuplicateNormalizedName() {
    assertThatThrownBy(() -> Conditions.define("a-b: value(j) >= agno(j)\nA_b: value(j) >= opt(j)"))
        .hasMessageStartingWith("line 2, column 1: this name is defined already");
  }
}
