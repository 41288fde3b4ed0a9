package org.multifair.cluster;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.multifair.cli.Main;

/// The command line under `spark-submit`: the same arguments, with the units on executors.
public final class SparkMain {
  private SparkMain() {}

  public static void main(String[] arguments) {
    // Spark starts only for a command that has units to run, and whose arguments are valid.
    List<SparkWorkers> startedWorkers = new ArrayList<>();
    int exitCode =
        Main.runOn(
            threads -> {
              SparkWorkers workers = new SparkWorkers(createSparkContext());
              startedWorkers.add(workers);
              return workers;
            },
            arguments);
    startedWorkers.forEach(SparkWorkers::close);
    // YARN takes any call of exit for a failure.
    if (exitCode != 0) {
      System.exit(exitCode);
    }
  }

  private static JavaSparkContext createSparkContext() {
    // By default Spark logs several lines for each unit.
    SparkConf conf = new SparkConf().setIfMissing("spark.log.level", "WARN");
    // By default Spark gives up once a batch has sent back a gigabyte, which its proofs may pass.
    conf.setIfMissing("spark.driver.maxResultSize", "0");
    try {
      return new JavaSparkContext(CancellationPlugin.register(conf));
    } catch (Exception error) { // Scala throws checked exceptions without declaring them.
      throw SparkWorkers.createFailure("Spark could not start", error);
    }
  }
}
