package org.multifair.benchmarks;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Preferences;
import org.multifair.instances.generate.Trees;
import org.multifair.model.Checker;
import org.multifair.model.Instance;
import org.multifair.model.Notion;

/// Measures MWRR plus its exact `M[agno]-WEF1` α on 1,000 leaves, with 1,000 and 10,000 items.
/// Memory is the utilities plus all that the two calls allocate, which bounds their peak.
public final class MwrrScaling {
  private static final int LEAF_COUNT = 1000;
  private static final int SAMPLE_SIZE = 7;
  private static final ThreadMXBean THREAD_BEAN =
      (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private record Cost(double millis, double megabytes, int fairCount) {}

  private MwrrScaling() {}

  /// Runs each preference model in `arguments`, such as `mallows:0.2,0.8`, or two default models.
  public static void main(String[] arguments) {
    for (String preferenceModel :
        arguments.length > 0 ? List.of(arguments) : List.of("uniform", "mallows:0.2,0.8")) {
      for (String treeShape : List.of("flat", "balanced", "comb")) {
        Trees trees = Trees.withLeaves(treeShape, LEAF_COUNT);
        // The large size runs first, so that JIT warm-up does not distort the small one.
        Cost large = measureCost(Generator.of(trees, 10_000, Preferences.parse(preferenceModel)));
        Cost small = measureCost(Generator.of(trees, 1000, Preferences.parse(preferenceModel)));
        System.out.printf(
            Locale.ROOT,
            "%-20s %-9s %6.1f ms -> %6.1f ms (x%4.1f) %6.1f MB -> %6.1f MB (x%4.1f); %d of %d fair%n",
            preferenceModel,
            treeShape,
            small.millis(),
            large.millis(),
            large.millis() / small.millis(),
            small.megabytes(),
            large.megabytes(),
            large.megabytes() / small.megabytes(),
            small.fairCount() + large.fairCount(),
            2 * SAMPLE_SIZE);
      }
    }
  }

  /// Returns the median CPU time and memory over instances of `generator`, and the number of fair
  /// results.
  private static Cost measureCost(Generator generator) {
    double[] millis = new double[SAMPLE_SIZE];
    double[] megabytes = new double[SAMPLE_SIZE];
    int fairCount = 0;
    for (int index = 0; index < SAMPLE_SIZE; index++) {
      Instance instance = generator.generate(1, index);
      long startBytes = THREAD_BEAN.getCurrentThreadAllocatedBytes();
      long startNanos = THREAD_BEAN.getCurrentThreadCpuTime();
      fairCount += Checker.alpha(Mwrr.allocate(instance), Notion.AGNO_WEF1).isFair() ? 1 : 0;
      millis[index] = (double) (THREAD_BEAN.getCurrentThreadCpuTime() - startNanos) / 1e6;
      long utilityBytes = (long) Integer.BYTES * LEAF_COUNT * generator.items();
      megabytes[index] =
          (double) (utilityBytes + THREAD_BEAN.getCurrentThreadAllocatedBytes() - startBytes) / 1e6;
    }
    Arrays.sort(millis);
    Arrays.sort(megabytes);
    return new Cost(millis[SAMPLE_SIZE / 2], megabytes[SAMPLE_SIZE / 2], fairCount);
  }
}
