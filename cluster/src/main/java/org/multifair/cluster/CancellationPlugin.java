package org.multifair.cluster;

import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.PluginContext;
import org.apache.spark.api.plugin.SparkPlugin;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Deadline;
import org.multifair.model.CancellationToken;

/// A Spark plug-in that cancels individual tasks. Spark itself can cancel only a whole job, and
/// retries a killed task, but a batch's earlier units must continue when its later ones stop.
///
/// Not API: it is public only so that Spark can instantiate it.
public final class CancellationPlugin implements SparkPlugin {
  private static final String PLUGINS_KEY = "spark.plugins";

  /// How long an executor caches the cancelled task IDs, to limit RPCs to the driver.
  private static final Duration CACHE_DURATION = Duration.ofMillis(500);

  /// On the driver: the cancelled task IDs, sorted.
  private static volatile long[] cancelledTaskIds = {};

  /// On an executor: the connection to the driver.
  private static volatile @Nullable PluginContext driverContext;

  private static long[] cachedTaskIds = {};
  private static CancellationToken cacheExpiry = Deadline.after(Duration.ZERO);

  /// Adds this plug-in to the plug-ins that `conf` already lists.
  static SparkConf register(SparkConf conf) {
    String otherPlugins = conf.get(PLUGINS_KEY, "");
    return conf.set(
        PLUGINS_KEY,
        (otherPlugins.isBlank() ? "" : otherPlugins + ",") + CancellationPlugin.class.getName());
  }

  /// Replaces the set of cancelled task IDs on the driver.
  static void setCancelledTasks(LongStream taskIds) {
    cancelledTaskIds = taskIds.sorted().toArray();
  }

  /// Returns whether the executor's cache, refreshed if expired, lists `taskId` as cancelled.
  static synchronized boolean isCancelled(long taskId) {
    PluginContext context = driverContext;
    if (context != null && cacheExpiry.isCancelled()) {
      try {
        cachedTaskIds = (long[]) context.ask("getCancelledTaskIds");
      } catch (InterruptedException interrupted) {
        Thread.currentThread().interrupt();
      } catch (Exception ignored) {
        // If the driver does not respond, cancelled units merely run to completion.
      }
      cacheExpiry = Deadline.after(CACHE_DURATION);
    }
    return Arrays.binarySearch(cachedTaskIds, taskId) >= 0;
  }

  private static void setDriverContext(PluginContext context) {
    driverContext = context;
  }

  @Override
  public DriverPlugin driverPlugin() {
    return new DriverPlugin() {
      @Override
      public Object receive(Object request) {
        return cancelledTaskIds;
      }
    };
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    return new ExecutorPlugin() {
      @Override
      public void init(PluginContext context, Map<String, String> extraConf) {
        setDriverContext(context);
      }
    };
  }
}
