package org.multifair.benchmarks;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import org.multifair.algorithms.Algorithm;
import org.multifair.algorithms.Deadline;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Preferences;
import org.multifair.instances.generate.Trees;
import org.multifair.instances.generate.Weights;
import org.multifair.model.Allocation;
import org.multifair.model.Checker;
import org.multifair.model.Condition;
import org.multifair.model.DefectException;
import org.multifair.model.Instance;
import org.multifair.model.conditions.Conditions;

/// Measures the median CPU time of the quota algorithms, with uniform utilities: at the study's
/// largest size, at ten times that, and on many copies of few items.
public final class QuotaScaling {
  private static final int SMALL_SAMPLE_SIZE = 101;
  private static final int LARGE_SAMPLE_SIZE = 3;
  private static final Preferences UNIFORM = Preferences.parse("uniform");
  private static final Condition GUARANTEE = Conditions.parse("agno-wef:1,1");
  private static final ThreadMXBean THREAD_BEAN = ManagementFactory.getThreadMXBean();

  private QuotaScaling() {}

  /// Prints a line per tree shape, weight model and algorithm. Ignores `arguments`.
  public static void main(String[] arguments) {
    for (String treeShape : List.of("balanced", "comb", "flat")) {
      for (Weights weights : List.of(Weights.LEAF_COUNT, Weights.RANDOM)) {
        Generator small =
            Generator.of(Trees.withNodes(treeShape, 127), 254, UNIFORM).withWeights(weights);
        Generator large =
            Generator.of(Trees.withNodes(treeShape, 1271), 2540, UNIFORM).withWeights(weights);
        Generator fewItems =
            Generator.of(Trees.withLeaves(treeShape, 50), 3, UNIFORM).withWeights(weights);
        for (Algorithm algorithm : List.of(Algorithm.QUOTA, Algorithm.WRR_QUOTA)) {
          // The large size runs first, so that JIT warm-up does not distort the others.
          double largeMillis =
              measureMedianMillis(algorithm, LARGE_SAMPLE_SIZE, index -> large.generate(1, index));
          System.out.printf(
              Locale.ROOT,
              "%-9s %-10s %-9s n=127: %5.1f ms; n=1271: %6.0f ms; 30,000 copies: %5.0f ms%n",
              treeShape,
              weights,
              algorithm,
              measureMedianMillis(algorithm, SMALL_SAMPLE_SIZE, index -> small.generate(1, index)),
              largeMillis,
              measureMedianMillis(
                  algorithm,
                  LARGE_SAMPLE_SIZE,
                  index -> fewItems.generate(1, index).withCopies(10_000, 10_000, 10_000)));
        }
      }
    }
  }

  /// Returns the median CPU time of `algorithm` on `sampleSize` instances, and checks its guarantee
  /// on the first one.
  private static double measureMedianMillis(
      Algorithm algorithm, int sampleSize, IntFunction<Instance> generator) {
    double[] millis = new double[sampleSize];
    for (int index = 0; index < sampleSize; index++) {
      Instance instance = generator.apply(index);
      long startNanos = THREAD_BEAN.getCurrentThreadCpuTime();
      Allocation allocation = algorithm.allocate(instance, GUARANTEE, 1, Deadline.never());
      millis[index] = (double) (THREAD_BEAN.getCurrentThreadCpuTime() - startNanos) / 1e6;
      if (index == 0 && !Checker.isFair(allocation, GUARANTEE)) {
        throw new DefectException(
            "the allocation of " + algorithm + " violates " + GUARANTEE.title());
      }
    }
    Arrays.sort(millis);
    return millis[sampleSize / 2];
  }
}
