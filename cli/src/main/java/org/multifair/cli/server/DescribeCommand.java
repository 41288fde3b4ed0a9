package org.multifair.cli.server;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Subcommand;
import org.multifair.cli.text.JsonLine;
import org.multifair.cli.text.TextFormatter;
import org.multifair.instances.InstanceReader;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;
import picocli.CommandLine.Command;

/// Prints the instance on standard input with all defaults filled in, so that a client need not
/// know how nodes get their labels and weights. The nodes are in preorder.
@Command(
    hidden = true,
    description = "For the Python package: list an instance's labels, weights and utilities.",
    footer = "  multifair examples hospital | multifair describe")
public final class DescribeCommand extends Subcommand {
  @Override
  protected ExitCode run() {
    Instance instance = InstanceReader.standard().read(getConsole().in(), "standard input");
    Hierarchy tree = instance.hierarchy();
    int[] firstGoods = instance.distinctItems();
    List<NodeJson> nodes = new ArrayList<>();
    for (int node = 0; node < tree.size(); node++) {
      Valuation row =
          tree.isLeaf(node) ? instance.utilities(node) : instance.ownUtilities().get(node);
      nodes.add(
          new NodeJson(
              tree.label(node),
              tree.weight(node),
              Arrays.stream(tree.children(node)).mapToObj(tree::label).toList(),
              row == null ? null : Arrays.stream(firstGoods).mapToObj(row::get).toList()));
    }
    Map<String, Integer> copies = new LinkedHashMap<>();
    for (int goodIndex : firstGoods) {
      copies.put(instance.items().get(goodIndex), instance.copies(goodIndex));
    }
    getConsole()
        .out()
        .println(JsonLine.of(new Json(TextFormatter.isChores(instance), copies, nodes)));
    return ExitCode.SUCCESS;
  }

  private record Json(
      @JsonProperty("chores") boolean isChores,
      @JsonProperty("copies") Map<String, Integer> copies,
      @JsonProperty("nodes") List<NodeJson> nodes) {}

  private record NodeJson(
      @JsonProperty("label") String label,
      @JsonProperty("weight") BigFraction weight,
      @JsonProperty("children") List<String> children,
      @JsonProperty("utilities") @Nullable List<BigFraction> utilities) {}
}
