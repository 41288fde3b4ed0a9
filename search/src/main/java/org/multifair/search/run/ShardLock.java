package org.multifair.search.run;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.multifair.algorithms.Deadline;
import org.multifair.instances.support.AtomicFiles;
import org.multifair.model.CancellationToken;

/// The exclusive lock on one shard, which the operating system releases when the process ends. It
/// has its own file, since closing any channel on a file drops the process's POSIX lock on it.
final class ShardLock implements AutoCloseable {
  private static final Duration PROBE_INTERVAL = Duration.ofSeconds(1);

  /// The files that this process has locked, and therefore must not open again.
  private static final Set<Path> LOCKED_FILES = ConcurrentHashMap.newKeySet();

  /// Channels on files locked by another class loader. Garbage collection would close them.
  private static final List<FileChannel> NEVER_CLOSED = new CopyOnWriteArrayList<>();

  private final Path file;
  private final FileChannel channel;
  private final @Nullable Object fileKey;
  private CancellationToken probeTimer = Deadline.after(Duration.ZERO);

  private ShardLock(Path file, FileChannel channel) throws IOException {
    this.file = file;
    this.channel = channel;
    fileKey = readFileKey(file);
  }

  /// Locks the file `name`, or returns empty if another run in any process holds it.
  static Optional<ShardLock> tryAcquire(Path directory, String name) throws IOException {
    Path file = directory.toRealPath().resolve(name);
    if (!LOCKED_FILES.add(file)) {
      return Optional.empty();
    }
    Optional<ShardLock> lock = Optional.empty();
    try {
      lock = tryLockFile(file);
      return lock;
    } finally {
      if (lock.isEmpty()) {
        LOCKED_FILES.remove(file);
      }
    }
  }

  private static Optional<ShardLock> tryLockFile(Path file) throws IOException {
    FileChannel channel =
        FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    try {
      if (channel.tryLock() != null) {
        return Optional.of(new ShardLock(file, channel));
      }
      channel.close();
    } catch (OverlappingFileLockException _) {
      NEVER_CLOSED.add(channel);
    } catch (IOException error) {
      channel.close();
      throw error;
    }
    return Optional.empty();
  }

  private static @Nullable Object readFileKey(Path file) throws IOException {
    return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
  }

  /// Throws if the lock is lost, which NFS reports only by failing a write to the locked file.
  void requireHeld() throws IOException {
    if (!Files.exists(file) || !Objects.equals(fileKey, readFileKey(file))) {
      throw new IOException("its lock is lost, since " + file.getFileName() + " was removed");
    }
    if (probeTimer.isCancelled()) {
      try {
        AtomicFiles.append(channel.position(0), "\n");
      } catch (IOException error) {
        throw new IOException("its lock cannot be confirmed: " + error.getMessage(), error);
      }
      probeTimer = Deadline.after(PROBE_INTERVAL);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      channel.close();
    } finally {
      LOCKED_FILES.remove(file);
    }
  }
}
