package org.multifair.model.limits;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.multifair.model.CancellationToken;
import org.multifair.model.Instance;
import org.multifair.model.Limit;
import org.multifair.model.Valuation;

/// Partitions the goods into kinds: classes that every row and every limit treats identically.
public final class ItemKinds {
  private ItemKinds() {}

  /// Computes the good indices of each kind, with the kinds in order of first appearance. Compares
  /// the items' columns, and throws if `cancellationToken` is cancelled.
  public static List<int[]> of(Instance instance, CancellationToken cancellationToken) {
    int[] classes = classifyByLimits(instance);
    List<Valuation> rows = instance.getAllRows();
    Comparator<Integer> byColumn =
        (a, b) -> {
          cancellationToken.throwIfCancelled();
          int order = Integer.compare(classes[a], classes[b]);

          for (int rowIndex = 0; order == 0 && rowIndex < rows.size(); rowIndex++) {
            order = rows.get(rowIndex).compare(a, b);
          }
          return order;
        };
    Map<Integer, IntStream.Builder> kinds = new TreeMap<>(byColumn);
    for (int firstGood : instance.distinctItems()) {
      IntStream.range(firstGood, firstGood + instance.copies(firstGood))
          .forEach(kinds.computeIfAbsent(firstGood, _ -> IntStream.builder()));
    }
    return kinds.values().stream()
        .map(kind -> kind.build().toArray())
        .sorted(Comparator.comparingInt(kind -> kind[0]))
        .toList();
  }

  /// Returns a class per good; two goods share one exactly when every limit counts them equally.
  private static int[] classifyByLimits(Instance instance) {
    int[] classes = new int[instance.itemCount()];
    if (instance.limits().isEmpty()) {
      return classes;
    }
    // An item's signature lists each limit that names it, followed by its credits in that limit.
    Map<String, List<Integer>> signatures = new HashMap<>();
    for (int limitIndex = 0; limitIndex < instance.limits().size(); limitIndex++) {
      Limit limit = instance.limits().get(limitIndex);
      for (String item : Objects.requireNonNullElse(limit.items(), Set.<String>of())) {
        signatures
            .computeIfAbsent(item, _ -> new ArrayList<>())
            .addAll(List.of(limitIndex, limit.credits(item)));
      }
    }
    Map<List<Integer>, Integer> classBySignature = new HashMap<>();
    for (int item : instance.distinctItems()) {
      List<Integer> signature = signatures.getOrDefault(instance.items().get(item), List.of());
      int classIndex = classBySignature.computeIfAbsent(signature, _ -> classBySignature.size());
      Arrays.fill(classes, item, item + instance.copies(item), classIndex);
    }
    return classes;
  }
}
