package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.multifair.instances.InstanceReader;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.ModelArbitraries;
import org.multifair.model.Node;
import org.multifair.model.Valuation;

/// Tests reading random instances in random table layouts, with names that resemble column
/// headings.
class RandomLayoutsTest {
  private static final List<String> NAMES =
      List.of(
          "Total", "Stock", "Weights", "Max", "copies", "Summe", "Price", "Name", "Rank", "Team",
          "Index", "Ann", "Bob", "Cy", "Kiln", "Loom", "Desk", "Mean", "Quota");

  enum Shape {
    LEVELS,
    PATHS,
    INDENTED,
    PARENTS,
    ITEM_ROWS,
    PAIRS
  }

  private record Leaf(String group, int groupWeight, String name, int weight, long[] utilities) {}

  @Provide
  Arbitrary<Sample> samples() {
    return ModelArbitraries.from(Sample::new);
  }

  @Property(tries = 120, seed = "11")
  void optionsPrintedByShowReproduceTheInstance(@ForAll("samples") Sample sample) {
    String text = sample.text;
    CliRun show = TableReadingTest.runCommand(text, "show", "-", sample.options);
    List<String> explicitOptions = TableReadingTest.parsePrintedOptions(show);
    CliRun converted = TableReadingTest.runCommand(text, "convert", "-", explicitOptions);
    assertThat(converted.exitCode()).as("%s%s%s", text, explicitOptions, converted.err()).isZero();
    assertThat(InstanceReader.standard().parse(converted.out()))
        .as("%s%s", text, explicitOptions)
        .isEqualTo(sample.toInstance());
  }

  /// A random instance with two levels, its table, and the reader options that describe the table.
  static final class Sample {
    final List<String> options = new ArrayList<>(List.of("--plain"));
    final String text;
    private final Shape shape;
    private final Random random;
    private final List<String> items = new ArrayList<>();
    private final List<List<Leaf>> groups = new ArrayList<>();
    private final List<List<Object>> rows = new ArrayList<>();

    Sample(Random random) {
      shape = Shape.values()[random.nextInt(Shape.values().length)];
      this.random = random;
      List<String> names = new ArrayList<>(NAMES);
      Collections.shuffle(names, random);
      for (int remaining = 1 + random.nextInt(4); remaining > 0; remaining--) {
        items.add(names.removeFirst());
      }
      for (int remaining = 2 + random.nextInt(2); remaining > 0; remaining--) {
        String group = names.removeFirst();
        int size = 1 + random.nextInt(3);
        int weight = shape == Shape.ITEM_ROWS ? size : 1 + random.nextInt(9);
        groups.add(
            Stream.generate(() ->
                    new Leaf(
                        group,
                        weight,
                        names.removeFirst(),
                        1 + random.nextInt(9),
                        random.longs(items.size(), 0, 4).toArray()))
                .limit(size)
                .toList());
      }
      text = formatTable();
    }

    @Override
    public String toString() {
      return text + options;
    }

    Instance toInstance() {
      Node[] children =
          groups.stream()
              .map(group ->
                  Node.of(
                          group.getFirst().group(),
                          group.stream()
                              .map(leaf -> Node.of(leaf.name()).withWeight(leaf.weight()))
                              .toArray(Node[]::new))
                      .withWeight(group.getFirst().groupWeight()))
              .toArray(Node[]::new);
      return Instance.of(
          Hierarchy.of(Node.of("root", children)),
          items,
          getLeaves().stream().map(leaf -> Valuation.of(leaf.utilities())).toList());
    }

    private String formatTable() {
      switch (shape) {
        case LEVELS -> addLevelRows();
        case PAIRS -> addPairRows();
        case ITEM_ROWS -> addItemRows();
        case PATHS, INDENTED, PARENTS -> addNestedRows();
      }
      if (random.nextBoolean()) {
        rows.add(Collections.nCopies(rows.getFirst().size(), "footnote"));
        addOptions("--ignore-rows footnote");
      }
      String delimiter = List.of(",", ";", "|").get(random.nextInt(3));
      return rows.stream()
          .map(row ->
              row.stream().map(Object::toString).collect(Collectors.joining(delimiter)) + "\n")
          .collect(Collectors.joining());
    }

    private void addLevelRows() {
      addOptions("--levels top,bottom --weights upper,lower");
      addRow(items::get, "top", "upper", "bottom", "lower");
      for (Leaf leaf : getLeaves()) {
        addRow(
            item -> leaf.utilities()[item],
            leaf.group(),
            leaf.groupWeight(),
            leaf.name(),
            leaf.weight());
      }
      // The items keep their order, but the other columns may be at any position.
      int rotation = random.nextInt(5);
      rows.forEach(row -> Collections.rotate(row, -rotation));
    }

    private void addNestedRows() {
      addOptions("--levels unit --weights size");
      addOptions(
          switch (shape) {
            case PARENTS -> "--parents above";
            case PATHS -> "--path / --ignore above";
            default -> "--path indent --ignore above";
          });
      addRow(items::get, "unit", "above", "size");
      for (List<Leaf> group : groups) {
        String groupName = group.getFirst().group();
        String prefix =
            switch (shape) {
              case PATHS -> groupName + "/";
              case INDENTED -> "  ";
              default -> "";
            };
        addRow(item -> "", groupName, "", group.getFirst().groupWeight());
        group.forEach(leaf ->
            addRow(item -> leaf.utilities()[item], prefix + leaf.name(), groupName, leaf.weight()));
      }
    }

    private void addPairRows() {
      addOptions(
          "--rows pairs --levels top,bottom --weights upper,lower --items what --values bid");
      rows.add(new ArrayList<>(List.of("top", "upper", "bottom", "lower", "what", "bid")));
      for (Leaf leaf : getLeaves()) {
        for (int item = 0; item < items.size(); item++) {
          rows.add(
              new ArrayList<>(
                  List.of(
                      leaf.group(),
                      leaf.groupWeight(),
                      leaf.name(),
                      leaf.weight(),
                      items.get(item),
                      leaf.utilities()[item])));
        }
      }
      long shuffleSeed = random.nextLong();
      rows.forEach(row -> Collections.shuffle(row, new Random(shuffleSeed)));
    }

    private void addItemRows() {
      addOptions("--rows items --levels 1 --weights size");
      List<Leaf> leaves = getLeaves();
      addRow(leaves.size(), leafIndex -> leaves.get(leafIndex).group(), "");
      addRow(leaves.size(), leafIndex -> leaves.get(leafIndex).name(), "what");
      addRow(leaves.size(), leafIndex -> leaves.get(leafIndex).weight(), "size");
      IntStream.range(0, items.size())
          .forEach(item ->
              addRow(
                  leaves.size(),
                  leafIndex -> leaves.get(leafIndex).utilities()[item],
                  items.get(item)));
    }

    private List<Leaf> getLeaves() {
      return groups.stream().flatMap(List::stream).toList();
    }

    private void addOptions(String arguments) {
      options.addAll(List.of(arguments.split(" ")));
    }

    private void addRow(IntFunction<Object> toCell, Object... leadingCells) {
      addRow(items.size(), toCell, leadingCells);
    }

    private void addRow(int cellCount, IntFunction<Object> toCell, Object... leadingCells) {
      List<Object> row = new ArrayList<>(List.of(leadingCells));
      IntStream.range(0, cellCount).mapToObj(toCell).forEach(row::add);
      rows.add(row);
    }
  }
}
