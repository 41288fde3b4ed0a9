package org.multifair.cli.commands.jobs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.multifair.instances.support.AtomicFiles;

/// A temporary directory without subdirectories. Closing it deletes it with its files.
record TemporaryDirectory(Path path) implements AutoCloseable {
  static TemporaryDirectory create() {
    Path parent = Path.of(System.getProperty("java.io.tmpdir"));
    try {
      return new TemporaryDirectory(Files.createTempDirectory(parent, "multifair-"));
    } catch (IOException error) {
      throw AtomicFiles.createException("without --out, cannot keep a journal in", parent, error);
    }
  }

  @Override
  public void close() {
    try (Stream<Path> files = Files.list(path)) {
      for (Path file : files.toList()) {
        Files.delete(file);
      }
      Files.delete(path);
    } catch (IOException _) {
      // Leftover files only use disk space, which must not fail the run.
    }
  }
}
