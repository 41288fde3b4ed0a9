package org.multifair.search.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.multifair.algorithms.Deadline;
import org.multifair.instances.support.AtomicFiles;
import org.multifair.model.CancellationToken;

/// A file by which one shard tells the others that a unit has ended the job. It only makes them
/// reread the journal, so a lost or stale signal costs time but not correctness.
final class TerminationSignal {
  private static final Duration POLL_INTERVAL = Duration.ofSeconds(2);

  private final Path file;
  private String lastContent = "";
  private CancellationToken pollTimer = Deadline.after(Duration.ZERO);

  TerminationSignal(Path directory) {
    file = directory.resolve("last-unit");
  }

  void send(long unit) {
    AtomicFiles.write(file, unit + "\n");
  }

  /// Returns whether the file has changed. Reads it at most once per [#POLL_INTERVAL].
  boolean poll() {
    if (!pollTimer.isCancelled()) {
      return false;
    }
    pollTimer = Deadline.after(POLL_INTERVAL);
    String previous = lastContent;
    try {
      lastContent = Files.readString(file);
    } catch (IOException _) {
      return false;
    }
    return !lastContent.equals(previous);
  }
}
