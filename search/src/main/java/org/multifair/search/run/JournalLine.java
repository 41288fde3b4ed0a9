package org.multifair.search.run;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.multifair.instances.support.AtomicFiles;

/// The location of a line in a journal. It never changes, since a shard's file only grows.
///
/// @param offset the number of bytes before the line
record JournalLine(Path file, long offset) {
  interface Visitor {
    void visit(JournalLine line, String text, long lineNumber);
  }

  /// Visits each complete line of `file`. Text after the last line break is an unfinished write.
  static void forEachIn(Path file, Visitor visitor) {
    try (InputStream bytes = new BufferedInputStream(Files.newInputStream(file))) {
      ByteArrayOutputStream text = new ByteArrayOutputStream();
      long offset = 0;
      for (long lineNumber = 1; readLine(bytes, text); lineNumber++) {
        visitor.visit(
            new JournalLine(file, offset), text.toString(StandardCharsets.UTF_8), lineNumber);
        offset += text.size() + 1;
      }
    } catch (IOException error) {
      throw AtomicFiles.createException("cannot read", file, error);
    }
  }

  String read() {
    try (InputStream bytes = new BufferedInputStream(Files.newInputStream(file))) {
      ByteArrayOutputStream text = new ByteArrayOutputStream();
      bytes.skipNBytes(offset);
      readLine(bytes, text);
      return text.toString(StandardCharsets.UTF_8);
    } catch (IOException error) {
      throw AtomicFiles.createException("cannot read", file, error);
    }
  }

  /// Reads the next line of `bytes` into `text`, and returns whether a line break ended it.
  private static boolean readLine(InputStream bytes, ByteArrayOutputStream text)
      throws IOException {
    text.reset();
    int next = bytes.read();
    while (next >= 0 && next != '\n') {
      text.write(next);
      next = bytes.read();
    }
    return next >= 0;
  }
}
