package org.multifair.cluster;

import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.multifair.model.CancellationToken;
import org.multifair.search.run.Codec;
import org.multifair.search.run.Job;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;
import scala.runtime.AbstractFunction2;
import scala.runtime.BoxedUnit;

/// Work units that are submitted as one Spark job, with one task each. Each task's response is
/// delivered as soon as it arrives.
final class TaskBatch {
  private final JavaSparkContext spark;
  private final List<PendingTask> tasks;
  private final String jobGroupId = "multifair-" + UUID.randomUUID();
  private final Thread thread = new Thread(this::runSparkJob, jobGroupId);

  TaskBatch(JavaSparkContext spark, List<PendingTask> tasks) {
    this.spark = spark;
    this.tasks = List.copyOf(tasks);
  }

  void start() {
    thread.setDaemon(true);
    thread.start();
  }

  boolean isFinished() {
    return !thread.isAlive();
  }

  Stream<PendingTask> streamTasks() {
    return tasks.stream();
  }

  /// Waits for the last task, but no longer than the time left on `cancellationToken`.
  void awaitCompletion(CancellationToken cancellationToken) throws InterruptedException {
    thread.join(1 + cancellationToken.getRemainingTime().toMillis());
  }

  private void runSparkJob() {
    try {
      long firstUnit = tasks.get(0).getRequest().unitIndex();
      long lastUnit = tasks.get(tasks.size() - 1).getRequest().unitIndex();
      Job<?> job = tasks.get(0).getJob();
      spark.setJobGroup(jobGroupId, job.kind() + ", units " + firstUnit + " to " + lastUnit);
      List<String> requests =
          tasks.stream().map(pending -> Codec.write(pending.getRequest())).toList();
      ClassTag<String> stringTag = ClassTag$.MODULE$.apply(String.class);
      // Of the calls that report each task at once, this alone is the same in Scala 2.12 and 2.13.
      spark
          .sc()
          .runJob(
              spark.parallelize(requests, requests.size()).rdd(),
              new UnitTask(job),
              new AbstractFunction2<Object, String, BoxedUnit>() {
                @Override
                public BoxedUnit apply(Object taskIndex, String response) {
                  tasks.get((Integer) taskIndex).complete(response);
                  return BoxedUnit.UNIT;
                }
              },
              stringTag);
    } catch (Exception | Error error) { // Scala throws checked exceptions without declaring them.
      RuntimeException failure = SparkWorkers.createFailure("the Spark job failed", error);
      tasks.forEach(pending -> pending.fail(failure));
    }
  }
}
