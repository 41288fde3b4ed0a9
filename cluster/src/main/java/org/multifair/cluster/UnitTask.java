package org.multifair.cluster;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.spark.TaskContext;
import org.multifair.search.JobFactory;
import org.multifair.search.run.Codec;
import org.multifair.search.run.Job;
import org.multifair.search.run.TimeLimits;
import org.multifair.search.run.UnitAttempt;
import org.multifair.search.run.WorkerPool;
import scala.collection.Iterator;
import scala.runtime.AbstractFunction1;

/// Runs one work unit on one executor core. It takes a [TaskRequest] and returns a [TaskResponse],
/// both as JSON, so that the cluster's choice of serializer does not matter.
final class UnitTask extends AbstractFunction1<Iterator<String>, String> implements Serializable {
  private static final long serialVersionUID = 1L;

  /// The interval at which a running unit checks whether it was cancelled.
  private static final long POLL_MILLIS = 100;

  /// Caches jobs by kind and settings, since creating one can take longer than a unit.
  private static final Map<List<String>, Job<?>> JOB_CACHE = new ConcurrentHashMap<>();

  private final String kind;
  private final String settings;

  UnitTask(Job<?> job) {
    kind = job.kind();
    settings = Codec.write(job.settings());
  }

  @Override
  public String apply(Iterator<String> partition) {
    TaskRequest request = Codec.read(partition.next(), TaskRequest.class);
    if (CancellationPlugin.isCancelled(request.taskId())) {
      // The driver ignores this response.
      return "";
    }
    try {
      Job<?> job =
          JOB_CACHE.computeIfAbsent(List.of(kind, settings), key -> JobFactory.of(kind, settings));
      return Codec.write(TaskResponse.of(runUnit(job, request)));
    } catch (RuntimeException error) {
      return Codec.write(TaskResponse.of(error));
    }
  }

  /// Runs the unit, and forwards Spark's kill flag to its cancellation token.
  private static <R> UnitAttempt<R> runUnit(Job<R> job, TaskRequest request) {
    TimeLimits timeLimits = request.toTimeLimits();
    CompletableFuture<Optional<UnitAttempt<R>>> attempt =
        WorkerPool.local(1).start(job, request.unitIndex(), timeLimits);
    while (true) {
      try {
        return attempt.get(POLL_MILLIS, TimeUnit.MILLISECONDS).orElseThrow();
      } catch (TimeoutException stillRunning) {
        if (TaskContext.get().isInterrupted() || CancellationPlugin.isCancelled(request.taskId())) {
          timeLimits.cancellationToken().cancel();
        }
      } catch (InterruptedException interrupted) {
        timeLimits.cancellationToken().cancel();
      } catch (ExecutionException failed) {
        // An error, such as a lack of memory, fails the task: another executor may do better.
        if (failed.getCause() instanceof Error fatal) {
          throw fatal;
        }
        throw failed.getCause() instanceof RuntimeException unchecked
            ? unchecked
            : new IllegalStateException(failed);
      }
    }
  }
}
