package org.multifair.instances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Model;
import org.multifair.instances.generate.Preferences;
import org.multifair.instances.generate.Trees;
import org.multifair.model.Direction;
import org.multifair.model.Instance;

class ChoresAndOwnRowsTest {
  private static final InstanceReader CHORE_READER = Samples.READER.withOptions("--chores");
  private static final String TABLE = "name,dishes,bins,lawn\nAnn,3,0,7\nBob,2,5,4\n";
  private static final String JSON =
      """
      {"format": 4, "items": ["a", {"name": "b", "copies": 2}], "tree": {"children": [
        {"name": "Sciences", "children": [
          {"name": "Physics", "costs": [2, 5], "forbidden": ["a"]},
          {"name": "Biology", "costs": {"a": 4, "b": 1}}], "costs": [3, 1]},
        {"name": "Arts", "costs": [1, 1]}]}}
      """;

  @Test
  void jsonRoundTripsCostsAndOwnRows() {
    Instance instance = Samples.READER.parse(JSON);
    assertThat(instance.direction()).isEqualTo(Direction.CHORES);
    assertThat(Samples.formatRows(instance)).isEqualTo("[[2, 5, 5], [4, 1, 1], [1, 1, 1]]");
    assertThat(instance.ownUtilities()).hasToString("{1=[3, 1, 1]}");
    assertThat(Samples.READER.parse(InstanceWriter.toJson(instance))).isEqualTo(instance);
    assertThat(Samples.READER.parse(InstanceWriter.toJsonLine(instance))).isEqualTo(instance);
  }

  @Test
  void rejectsInvalidJson() {
    Samples.assertRejected(
        JSON.replace("\"costs\": [1, 1]", "\"utilities\": [1, 1]"), "goods or chores, not both");
    Samples.assertRejected(JSON.replace("\"a\": 4, ", ""), "\"Biology\" has no cost for \"a\"");
    Samples.assertRejected(
        JSON.replace("[3, 1]", "[3]"), "node \"Sciences\" has 1 utility for 2 items");
    Samples.assertRejected(JSON.replace("\"format\": 4", "\"format\": 3"), "needs format 4");
    Samples.assertRejected(
        Samples.READER.withOptions("--tree", "flat"), JSON, "\"Sciences\", which has a row");
  }

  @Test
  void negativeNumbersAreNegated() {
    String negated = TABLE.replaceAll("[1-9]", "-$0");
    Instance expected = CHORE_READER.parse(TABLE);
    assertThat(expected.direction()).isEqualTo(Direction.CHORES);
    assertThat(CHORE_READER.parse(negated)).isEqualTo(expected);
    assertThat(
            CHORE_READER.parse(
                "{\"Ann\": {\"dishes\": -3, \"bins\": 0, \"lawn\": -7}, \"Bob\": {\"dishes\": -2, \"bins\": -5, \"lawn\": -4}}"))
        .isEqualTo(expected);
    assertThatThrownBy(() -> Samples.READER.parse(negated)).hasMessageEndingWith("pass [--chores]");
    Samples.assertRejected(
        CHORE_READER, TABLE.replace("5", "-5"), "row 3, column 3", "opposite signs");
  }

  @Test
  void missingCostRequiresOption() {
    String blank = TABLE.replace("5", "");
    Samples.assertRejected(CHORE_READER, blank, "\"Bob\" has no cost for \"bins\"");
    Samples.assertRejected(
        CHORE_READER, TABLE.replace("5", "NA"), "\"Bob\" has no cost for \"bins\"");
    Samples.assertRejected(
        CHORE_READER,
        "name,chore,cost\nAnn,a,1\nAnn,b,4\nBob,a,2\n",
        "\"Bob\" has no cost for \"b\"");
    assertThat(CHORE_READER.withOptions("--missing-cost", "5").parse(blank))
        .isEqualTo(CHORE_READER.parse(TABLE));
    String conflict = TABLE.replace("5", "conflict");
    Samples.assertRejected(CHORE_READER, conflict, "\"Bob\" has no cost for \"bins\"");
    assertThat(CHORE_READER.withOptions("--missing-cost", "5").parse(conflict).utilities())
        .isEqualTo(CHORE_READER.parse(TABLE).utilities());
  }

  @Test
  void titleThatSaysCostsIsAmbiguous() {
    for (String table :
        List.of(
            "chore,Ann,Bob\ndishes,3,2\nbins,1,5\nlawn,7,4\n",
            "name,task,cost\nAnn,a,1\nAnn,b,4\nBob,a,2\nBob,b,7\n",
            "Weekly chores,,,\n" + TABLE)) {
      Samples.assertRejected(table, "costs of chores", "--chores", "--cells utilities");
    }
  }

  @Test
  void rejectsOrdinalInputWithoutCosts() {
    Samples.assertRejected(CHORE_READER, Samples.RANKINGS, "state no costs");
    Samples.assertRejected(
        CHORE_READER.withOptions("--cells", "ranks"), TABLE, "ranks state no costs");
    String answers = "name,dishes,bins\nAnn,yes,no\nBob,no,yes\n";
    Samples.assertRejected(CHORE_READER, answers, "state no costs");
    assertThat(
            Samples.formatRows(CHORE_READER.withOptions("--scores", "yes=1,no=5").parse(answers)))
        .isEqualTo("[[1, 5], [5, 1]]");
  }

  @Test
  void transformationsKeepTheDirection() {
    Instance instance =
        CHORE_READER
            .withOptions("--tree", "((Bob),Ann)", "--normalize")
            .parse(TABLE + "copies,2,0,1\n");
    assertThat(instance.direction()).isEqualTo(Direction.CHORES);
    assertThat(Samples.formatRows(instance)).isEqualTo("[[1/4, 1/4, 1/2], [3/13, 3/13, 7/13]]");
  }

  @Test
  void csvRoundTripsOrThrows() {
    Instance instance = CHORE_READER.parse(TABLE.replace("5", "0").replace("7", "1/3"));
    String csv = InstanceWriter.toCsv(instance);
    assertThat(CHORE_READER.parse(csv)).isEqualTo(instance);
    Samples.assertRejected(csv, "--chores");
    Instance withOwnRow = Samples.READER.parse(JSON);
    assertThatThrownBy(() -> InstanceWriter.toCsv(withOwnRow)).hasMessageContaining("own row");
    assertThatThrownBy(() -> InstanceWriter.toCsv(withOwnRow.withOwnUtilities(Map.of())))
        .hasMessageContaining("the cost of \"a\"");
  }

  /// The rows are arbitrary, the sums of the leaves' rows, and their means.
  @ParameterizedTest
  @ValueSource(strings = {"9,1,8", "6,12,10", "3,6,5"})
  void optionReadsOwnRows(String row) {
    String table =
        "team,name,rice,milk,soap\nNorth,,"
            + row
            + "\nNorth,Ann,2,5,9\nNorth,Bob,4,7,1\nSouth,Cy,1,1,4\nSouth,Di,8,2,2\n";
    assertThat(Samples.READER.withOptions("--own-utilities").parse(table).ownUtilities())
        .hasToString("{1=[" + row.replace(",", ", ") + "]}");
  }

  @Test
  void generatorDrawsTheSameNumbersForChores() {
    Generator generator =
        Generator.of(Trees.withNodes("comb", 5), 4, Preferences.of(Model.MALLOWS, 0.2, 0.8));
    Instance goods = generator.generate(1, 0);
    assertThat(generator.withDirection(Direction.CHORES).generate(1, 0))
        .isEqualTo(
            goods
                .withDirection(Direction.CHORES)
                .withDescription(goods.description() + " --chores"));
  }
}
