package org.multifair.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.multifair.algorithms.Mwrr;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Preferences;
import org.multifair.instances.generate.Trees;
import org.multifair.instances.generate.Weights;
import org.multifair.model.Allocation;
import org.multifair.model.Checker;
import org.multifair.model.Instance;
import org.multifair.model.Notion;
import org.multifair.search.experiment.Study;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/// JMH benchmark of one MWRR call on the balanced tree with 127 nodes and 254 items. The calls
/// cycle through the study's 40 settings of that size, 5 instances of each, so that the branch
/// predictor cannot learn one instance. Nothing is sorted or cached beforehand.
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
public class MwrrBenchmark {
  private final List<Instance> instances = new ArrayList<>();
  private int instanceIndex;

  public MwrrBenchmark() {
    Trees trees = Trees.withNodes("balanced", 127);
    for (int index = 0; index < 5; index++) {
      for (String preferenceModel : Study.paper().models()) {
        Generator generator = Generator.of(trees, 254, Preferences.parse(preferenceModel));
        instances.add(generator.generate(1, index));
        instances.add(generator.withWeights(Weights.RANDOM).generate(1, index));
      }
    }
  }

  private Instance getNextInstance() {
    instanceIndex = (instanceIndex + 1) % instances.size();
    return instances.get(instanceIndex);
  }

  @Benchmark
  public Allocation runMwrr() {
    return Mwrr.allocate(getNextInstance());
  }

  @Benchmark
  public boolean runMwrrAndCheck() {
    return Checker.isFair(Mwrr.allocate(getNextInstance()), Notion.AGNO_WEF1);
  }

  @Benchmark
  public List<Mwrr.Pick> runReferenceMwrr() {
    return ReferenceMwrr.computePicks(getNextInstance());
  }
}
