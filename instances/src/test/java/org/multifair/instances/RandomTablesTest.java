package org.multifair.instances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.multifair.instances.Samples.READER;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;

/// Small random tables, as researchers write them, are read correctly or rejected with the correct
/// reading among those listed. `-Dtables=10000` runs more of them.
class RandomTablesTest {
  private static final int TABLE_COUNT = Integer.getInteger("tables", 400);

  enum Values {
    INTEGERS,
    BORDA_FROM_0,
    BORDA_FROM_1
  }

  enum Layout {
    MATRIX,
    HEADER_ONLY,
    NAMED_ROWS,
    GROUPS,
    GROUPS_AND_WEIGHTS
  }

  /// A table, and the rows that it must give, under a tree with `nodeCount` nodes.
  record Sample(String text, List<Valuation> rows, int nodeCount) {
    boolean matches(Instance instance) {
      return instance.utilities().equals(rows)
          && instance.hierarchy().size() == nodeCount
          && instance.limits().isEmpty();
    }
  }

  /// Scores from 1 to m cannot be told from ranks, so most such tables must be rejected.
  @ParameterizedTest
  @CsvSource({"INTEGERS, 0, 0.03", "BORDA_FROM_0, 0, 0.03", "BORDA_FROM_1, 0.8, 1"})
  void noTableIsMisread(Values values, double minRejectedShare, double maxRejectedShare) {
    int rejectedCount = 0;
    for (int seed = 0; seed < TABLE_COUNT; seed++) {
      Sample sample = generateSample(values, new Random(seed * 7919L));
      try {
        assertThat(READER.parse(sample.text())).as(sample.text()).matches(sample::matches);
      } catch (AmbiguousInputException e) {
        rejectedCount++;
        assertThat(e.getReadings())
            .as(sample.text())
            .anyMatch(reading ->
                sample.matches(READER.withOptions(reading.options()).parse(sample.text())));
      }
    }
    assertThat((double) rejectedCount / TABLE_COUNT).isBetween(minRejectedShare, maxRejectedShare);
  }

  static Sample generateSample(Values values, Random random) {
    Layout layout = pickRandom(random, Layout.values());
    int agentCount = random.nextInt(2, 9);
    int itemCount = random.nextInt(2, 9);
    int maxValue = pickRandom(random, 1, 2, 3, 5, 10, 100);
    int minValue = maxValue == 1 ? 0 : random.nextInt(2);
    boolean hasGroups = layout == Layout.GROUPS || layout == Layout.GROUPS_AND_WEIGHTS;
    int groupSize = random.nextInt(1, 4);
    List<String> agents = pickNames(random, "Ann Bob Cy Di Eve Max Min Zoe", "a", "Agent ", "leaf");
    List<String> items = pickNames(random, "x y z w u v s t", "g", "item", "Good ");
    List<List<Object>> table = new ArrayList<>();
    List<Object> header =
        new ArrayList<>(
            switch (layout) {
              case MATRIX, HEADER_ONLY -> List.of();
              case NAMED_ROWS -> List.of(pickRandom(random, "agent", "name", "", "lab"));
              case GROUPS ->
                  List.of(
                      pickRandom(random, "group", "top"), pickRandom(random, "agent", "bottom"));
              case GROUPS_AND_WEIGHTS -> List.of("team", "agent", "weight");
            });
    header.addAll(items.subList(0, itemCount));
    if (layout != Layout.MATRIX) {
      table.add(header);
    }
    List<Valuation> rows = new ArrayList<>();
    for (int agent = 0; agent < agentCount; agent++) {
      int offset = values == Values.BORDA_FROM_1 ? 1 : 0;
      LongStream numbers =
          values == Values.INTEGERS
              ? random.longs(itemCount, minValue, maxValue + 1)
              : LongStream.range(offset, itemCount + offset);
      List<Long> row = new ArrayList<>(numbers.boxed().toList());
      Collections.shuffle(row, random);
      rows.add(Valuation.of(row.stream().mapToLong(Long::longValue).toArray()));
      String group = "G" + agent / groupSize;
      List<Object> cells =
          new ArrayList<>(
              switch (layout) {
                case MATRIX, HEADER_ONLY -> List.of();
                case NAMED_ROWS -> List.of(agents.get(agent));
                case GROUPS -> List.of(group, agents.get(agent));
                case GROUPS_AND_WEIGHTS -> List.of(group, agents.get(agent), random.nextInt(1, 5));
              });
      cells.addAll(row);
      table.add(cells);
    }
    String delimiter = pickRandom(random, ",", ",", ";", "\t");
    String text =
        table.stream()
            .map(row -> row.stream().map(String::valueOf).collect(Collectors.joining(delimiter)))
            .collect(Collectors.joining("\n", "", "\n"));
    int groupCount = hasGroups ? Math.ceilDiv(agentCount, groupSize) : 0;
    return new Sample(text, rows, 1 + groupCount + agentCount);
  }

  /// Returns the words of `names`, or eight numbered names with one of `prefixes`.
  private static List<String> pickNames(Random random, String names, String... prefixes) {
    String prefix = pickRandom(random, prefixes);
    return random.nextInt(3) == 0
        ? List.of(names.split(" "))
        : IntStream.rangeClosed(1, 8).mapToObj(number -> prefix + number).toList();
  }

  @SafeVarargs
  private static <T> T pickRandom(Random random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
