package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;
import org.multifair.algorithms.Deadline;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.AmbiguousInputException;
import org.multifair.instances.Catalogue;
import org.multifair.instances.InstanceReader;
import org.multifair.instances.TableReading;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Preferences;
import org.multifair.instances.generate.Trees;
import org.multifair.model.Allocation;
import org.multifair.model.Amount;
import org.multifair.model.Checker;
import org.multifair.model.Comparison;
import org.multifair.model.Direction;
import org.multifair.model.Envy;
import org.multifair.model.Estimate;
import org.multifair.model.Goods;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;
import org.multifair.model.conditions.Conditions;
import org.multifair.search.experiment.Experiment;
import org.multifair.search.experiment.Study;
import org.multifair.search.hunt.Hunt;
import org.multifair.search.hunt.HuntResult;
import org.multifair.search.hunt.Scope;
import org.multifair.search.run.Runner;
import org.multifair.search.theorems.Bounds;
import org.multifair.search.theorems.Claim;
import org.multifair.search.theorems.Conclusion;
import org.multifair.search.theorems.Hypotheses;
import org.multifair.search.theorems.Ruling;
import org.multifair.search.theorems.Validation;
import org.multifair.solver.Certification;
import org.multifair.solver.Decision;
import org.multifair.solver.Engine;
import org.multifair.solver.Solver;

/// Makes each Java call that the manual names in its prose and tables. [DocsTest] runs the manual's
/// complete programs.
class DocumentedApiTest {
  /// Inline code such as `Type.method` or `instance.withCopies(…)`.
  private static final Pattern INLINE_CALL =
      Pattern.compile("`(?:[A-Z][a-z]\\w*|instance)\\.(\\w+)[(`]");

  private final Instance instance = Catalogue.find("theorem-5").orElseThrow();
  private final Solver solver = Solver.using(Engine.AUTO);

  @Test
  void makesEveryCallThatTheManualNames() throws IOException {
    String source =
        Files.readString(Path.of("src/test/java/org/multifair/cli/DocumentedApiTest.java"));
    List<String> methods = new ArrayList<>();
    try (var pages = Files.newDirectoryStream(Subprocesses.REPOSITORY.resolve("docs"), "*.md")) {
      for (Path page : pages) {
        if (!Set.of("architecture.md", "python.md").contains(page.getFileName().toString())) {
          INLINE_CALL
              .matcher(Files.readString(page))
              .results()
              .forEach(call -> methods.add(call.group(1)));
        }
      }
    }
    assertThat(methods)
        .contains("ofNone", "withCopies")
        .filteredOn(method -> !source.contains("." + method + "("))
        .isEmpty();
  }

  @Test
  void readsAFileAndNamesItsNodesAndItems() {
    Instance charity =
        InstanceReader.standard()
            .read(Subprocesses.REPOSITORY.resolve("examples/food-charity.csv"));
    assertThat(charity.hierarchy().label(1)).isEqualTo("North");
    assertThat(charity.items()).contains("rice");
    List<TableReading> readings = new ArrayList<>();
    InstanceReader.standard()
        .withReadings(readings::add)
        .read(Subprocesses.REPOSITORY.resolve("examples/food-charity.csv"));
    assertThat(readings)
        .singleElement()
        .satisfies(reading -> assertThat(reading.summary()).contains("Arras"));
  }

  @Test
  void readsAmbiguousTableWithTheOptionsOfEachReading() {
    String table = "Intern,Oslo,Porto,Turin\nAda,1,3,2\nBo,3,1,2\n";
    InstanceReader reader = InstanceReader.standard();
    var error = assertThrows(AmbiguousInputException.class, () -> reader.parse(table));
    assertThat(error.getReadings())
        .map(reading -> reader.withOptions(reading.options()).parse(table).utilities().getFirst())
        .containsExactly(Valuation.of(1, 3, 2), Valuation.of(2, 0, 1));
  }

  @Test
  void addsCopiesAndLimits() {
    Instance seats =
        Instance.of(
                Hierarchy.of(Node.of(Node.of(), Node.of())),
                List.of(Valuation.of(1), Valuation.of(2)))
            .withCopies(3);
    assertThat(solver.solve(seats, Notion.AGNO_WEF1)).isInstanceOf(Decision.Exists.class);
    Instance capped = seats.withLimits(List.of(Limit.capacity(Limit.EACH_LEAF, 1)));
    assertThat(solver.solve(capped, Notion.AGNO_WEF1)).isInstanceOf(Decision.None.class);
  }

  @Test
  void setsDirectionAndOwnUtilities() {
    Valuation row = instance.utilities().getFirst();
    Instance chores = instance.withDirection(Direction.CHORES).withOwnUtilities(Map.of(1, row));
    assertThat(chores.direction()).isEqualTo(Direction.CHORES);
    assertThat(Estimate.OWN.of(chores, 1)).isEqualTo(row);
  }

  @Test
  void namesDefinesAndJoinsConditions() {
    assertThat(Conditions.parse("pess-wef1+po"))
        .isEqualTo(Notion.PESS_WEF1.and(Conditions.parse("po")));
    assertThat(Conditions.define("prop: value(j) >= share(j) * agno(parent)")).hasToString("prop");
    Amount own = Goods.receivedBy(1).total();
    assertThat(Comparison.of(1, 2, own, own).or(own, own).alternatives()).hasSize(2);
  }

  @Test
  void writesCertificates() {
    assertThat(Certification.ofNone(instance, Notion.AGNO_WEF1, BigFraction.ONE, Deadline.never()))
        .isInstanceOf(Certification.Proved.class);
    Allocation best = solver.bestAlpha(instance, Notion.AGNO_WEF1).allocation();
    assertThat(Certification.ofOptimum(best, Notion.AGNO_WEF1, Deadline.never()))
        .isInstanceOf(Certification.Proved.class);
  }

  @Test
  void listsViolations() {
    List<Envy> violations = Checker.check(Mwrr.allocate(instance), Notion.AGNO_WEF1).violations();
    assertThat(violations).isNotEmpty().allMatch(Envy::isViolation);
  }

  @Test
  void huntsAndTestsAPredicate() {
    assertThat(
            Hunt.of(Hunt.Target.EXISTENCE, Notion.AGNO_WEF, Scope.of("(,)", 1)).run(Runner.local()))
        .isInstanceOf(HuntResult.Found.class);
    Claim claim =
        Claim.conjecture(
            "no items", Hypotheses.NONE, Conclusion.holds(generated -> generated.itemCount() == 0));
    assertThat(
            new Validation(List.of(claim), Bounds.DEFAULT).run(Runner.local()).getFirst().status())
        .isEqualTo(Ruling.Status.REFUTED);
  }

  @Test
  void generatesAnInstanceAndPlansAnExperiment() {
    assertThat(
            Generator.of(Trees.withLeaves("flat", 2), 3, Preferences.parse("cost:0.3,0.2"))
                .generate(1, 0)
                .itemCount())
        .isEqualTo(3);
    assertThat(new Experiment(Study.paper()).plannedInstances()).isEqualTo(192_000);
  }
}
