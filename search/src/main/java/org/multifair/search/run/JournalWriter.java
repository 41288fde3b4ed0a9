package org.multifair.search.run;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32;
import org.multifair.instances.support.AtomicFiles;
import org.multifair.model.InputException;

/// Appends entries to one shard's file, while holding that shard's lock.
final class JournalWriter implements AutoCloseable {
  private static final String CHECKSUM_KEY = ",\"crc\":";

  private final Path file;
  private final ShardLock lock;
  private final FileChannel channel;

  JournalWriter(Path directory, Shard shard) {
    String name = "units-" + shard.index() + "-of-" + shard.count();
    file = directory.resolve(name + ".jsonl");
    try {
      lock =
          ShardLock.tryAcquire(directory, name + ".lock")
              .orElseThrow(() ->
                  new InputException(
                      "another process is writing shard %s/%s of %s"
                          .formatted(shard.index(), shard.count(), directory)));
      try {
        channel =
            FileChannel.open(
                file, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
        truncateIncompleteLine();
        syncDirectory(directory);
      } catch (IOException | RuntimeException error) {
        lock.close();
        throw error;
      }
    } catch (IOException error) {
      throw AtomicFiles.createException("cannot write", file, error);
    }
  }

  /// Syncs `directory`, without which a power failure may lose a newly created file.
  private static void syncDirectory(Path directory) {
    try (FileChannel handle = FileChannel.open(directory)) {
      handle.force(true);
    } catch (IOException _) {
      // Windows and some network file systems cannot sync a directory.
    }
  }

  private void truncateIncompleteLine() throws IOException {
    long end = channel.size();
    ByteBuffer lastByte = ByteBuffer.allocate(1);
    while (end > 0 && channel.read(lastByte.clear(), end - 1) == 1 && lastByte.get(0) != '\n') {
      end--;
    }
    channel.truncate(end).position(end);
  }

  /// Writes and syncs `entries`, and returns the locations of their lines.
  List<JournalLine> append(List<? extends JournalEntry<?>> entries) {
    try {
      lock.requireHeld();
      if (channel.size() != channel.position()) {
        throw new IOException("its lock is lost, since another process has written to it");
      }
      List<JournalLine> lines = new ArrayList<>();
      for (JournalEntry<?> entry : entries) {
        lines.add(new JournalLine(file, channel.position()));
        ByteBuffer bytes =
            ByteBuffer.wrap(formatWithChecksum(entry).getBytes(StandardCharsets.UTF_8));
        while (bytes.hasRemaining()) {
          channel.write(bytes);
        }
      }
      channel.force(false);
      return lines;
    } catch (IOException error) {
      throw AtomicFiles.createException(
          "the units so far are kept, but cannot write more to", file, error);
    }
  }

  private static String formatWithChecksum(JournalEntry<?> entry) {
    String json = Codec.write(entry);
    return json.substring(0, json.length() - 1) + CHECKSUM_KEY + computeChecksum(json) + "}\n";
  }

  /// Returns the JSON of `line` without its checksum, or empty if the checksum does not match.
  static Optional<String> stripChecksum(String line) {
    int keyIndex = line.lastIndexOf(CHECKSUM_KEY);
    String json = line.substring(0, Math.max(0, keyIndex)) + "}";
    return Optional.of(json)
        .filter(text -> line.strip().endsWith(CHECKSUM_KEY + computeChecksum(text) + "}"));
  }

  private static long computeChecksum(String json) {
    CRC32 crc = new CRC32();
    crc.update(json.getBytes(StandardCharsets.UTF_8));
    return crc.getValue();
  }

  @Override
  public void close() {
    try (lock) {
      channel.close();
    } catch (IOException error) {
      throw AtomicFiles.createException("cannot write", file, error);
    }
  }
}
