package org.multifair.cluster;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.multifair.algorithms.Deadline;
import org.multifair.model.CancellationToken;
import org.multifair.search.run.Codec;
import org.multifair.search.run.Job;
import org.multifair.search.run.TimeLimits;
import org.multifair.search.run.UnitAttempt;
import org.multifair.search.run.WorkerPool;

/// Runs work units on Spark, which schedules and retries them. A Spark job costs the driver far
/// more than a task, so units are submitted in batches: one fills while the previous one runs.
final class SparkWorkers implements WorkerPool, AutoCloseable {

  /// The interval at which queued units are submitted and cancellations are published.
  private static final long POLL_INTERVAL_MILLIS = 20;

  /// Added to twice the number of executor cores, so that short units leave no core idle.
  private static final int EXTRA_UNITS_PER_BATCH = 64;

  /// How long [#close] waits for running tasks.
  private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(10);

  private final JavaSparkContext spark;
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final Queue<PendingTask> queuedTasks = new ConcurrentLinkedQueue<>();
  private final List<TaskBatch> batches = new CopyOnWriteArrayList<>();
  private volatile int batchSize = EXTRA_UNITS_PER_BATCH;

  /// Takes ownership of `spark`, whose configuration must have passed through
  /// [CancellationPlugin#register].
  @SuppressWarnings("FutureReturnValueIgnored") // poll() reports failures to the tasks.
  SparkWorkers(JavaSparkContext spark) {
    this.spark = spark;
    timer.scheduleWithFixedDelay(this::poll, 0, POLL_INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
  }

  @Override
  public int slots() {
    return 2 * batchSize;
  }

  @Override
  public <R> CompletableFuture<Optional<UnitAttempt<R>>> start(
      Job<R> job, long index, TimeLimits timeLimits) {
    PendingTask task = new PendingTask(job, index, timeLimits);
    queuedTasks.add(task);
    return task.getResponse()
        .thenApply(
            response -> response.map(json -> Codec.read(json, TaskResponse.class).toAttempt(job)));
  }

  private Stream<PendingTask> streamSubmittedTasks() {
    return batches.stream().flatMap(TaskBatch::streamTasks);
  }

  private Stream<PendingTask> streamAllTasks() {
    return Stream.concat(queuedTasks.stream(), streamSubmittedTasks());
  }

  /// Expires, cancels and submits tasks. It must not throw, or the timer would stop silently.
  private void poll() {
    try {
      streamAllTasks().forEach(PendingTask::expireIfLate);
      batches.removeIf(TaskBatch::isFinished);
      CancellationPlugin.setCancelledTasks(
          streamSubmittedTasks()
              .filter(PendingTask::isAbandoned)
              .mapToLong(task -> task.getRequest().taskId()));
      // The number of executor cores can change during a run.
      batchSize = EXTRA_UNITS_PER_BATCH + 2 * spark.defaultParallelism();
      if (streamSubmittedTasks().filter(PendingTask::isPending).count() < batchSize) {
        submitQueuedTasks();
      }
    } catch (Exception stopped) { // Scala throws checked exceptions without declaring them.
      streamAllTasks().forEach(task -> task.fail(createFailure("the Spark job failed", stopped)));
    } catch (Error fatal) {
      streamAllTasks().forEach(task -> task.fail(fatal));
    }
  }

  private void submitQueuedTasks() {
    // Tasks are dequeued last, so that a failure in between still reaches them.
    List<PendingTask> snapshot = List.copyOf(queuedTasks);
    for (List<PendingTask> tasks :
        snapshot.stream()
            .filter(PendingTask::isPending)
            .collect(Collectors.groupingBy(PendingTask::getJob))
            .values()) {
      TaskBatch batch = new TaskBatch(spark, tasks);
      batches.add(batch);
      batch.start();
    }
    snapshot.forEach(task -> queuedTasks.remove());
  }

  /// Wraps a cluster failure as an I/O error: it is no defect, and the same command resumes.
  static UncheckedIOException createFailure(String summary, Throwable cause) {
    String reason = String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
    return new UncheckedIOException(summary + ": " + reason, new IOException(cause));
  }

  /// Waits for the cancelled tasks first, since Spark logs an error for each that reports later.
  @Override
  public void close() {
    streamAllTasks().forEach(PendingTask::expire);
    CancellationToken shutdownDeadline = Deadline.after(SHUTDOWN_TIMEOUT);
    try {
      for (TaskBatch batch : batches) {
        batch.awaitCompletion(shutdownDeadline);
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } finally {
      timer.shutdownNow();
      spark.close();
    }
  }
}
