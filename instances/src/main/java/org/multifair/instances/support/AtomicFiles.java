package org.multifair.instances.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.Objects;
import java.util.UUID;

/// Writes files atomically, so that a crash or a full disk leaves the old contents. Symbolic links
/// are followed, a file keeps its mode, and missing directories are created.
public final class AtomicFiles {
  /// The limit that Linux applies.
  private static final int MAX_LINKS = 40;

  private AtomicFiles() {}

  /// Replaces the file's contents. A pipe or a device, which cannot be replaced, has `text`
  /// appended.
  ///
  /// @throws UncheckedIOException naming the file and the cause
  public static void write(Path file, String text) {
    try {
      Path target = followLinks(file);
      if (isOpenStream(target) || (Files.exists(target) && !Files.isRegularFile(target))) {
        Files.write(target, text.getBytes(StandardCharsets.UTF_8), StandardOpenOption.APPEND);
      } else if (Files.exists(target) && !Files.isWritable(target)) {
        throw new AccessDeniedException(file.toString());
      } else {
        writeAtomically(target, text, true);
      }
    } catch (IOException error) {
      throw createException("cannot write", file, error);
    }
  }

  /// Writes the file unless it exists, even if another process is doing the same.
  public static void writeIfAbsent(Path file, String text) {
    try {
      writeAtomically(followLinks(file), text, false);
    } catch (IOException error) {
      throw createException("cannot write", file, error);
    }
  }

  /// Resolves symbolic links. Unlike [Path#toRealPath], it accepts a target that does not exist.
  private static Path followLinks(Path file) throws IOException {
    Path target = file.toAbsolutePath();
    for (int linkCount = 0; Files.isSymbolicLink(target) && !isOpenStream(target); linkCount++) {
      if (linkCount == MAX_LINKS) {
        throw new FileSystemException(file.toString(), null, "too many levels of symbolic links");
      }
      target = target.resolveSibling(Files.readSymbolicLink(target));
    }
    return target;
  }

  /// Returns whether `file` is a descriptor such as `/dev/stdout`, whose writer a replacement would
  /// disconnect.
  private static boolean isOpenStream(Path file) {
    return file.startsWith("/proc") || file.startsWith("/dev/fd");
  }

  private static void writeAtomically(Path file, String text, boolean replace) throws IOException {
    Path directory = Objects.requireNonNull(file.getParent());
    if (!Files.isDirectory(directory)) {
      Files.createDirectories(directory);
    }
    Path temporaryFile = directory.resolve("." + UUID.randomUUID() + ".part");
    try {
      try (FileChannel channel =
          FileChannel.open(
              temporaryFile, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
        copyMode(file, temporaryFile);
        append(channel, text);
      }
      if (replace) {
        Files.move(temporaryFile, file, StandardCopyOption.ATOMIC_MOVE);
      } else {
        linkIfAbsent(temporaryFile, file);
      }
    } finally {
      Files.deleteIfExists(temporaryFile);
    }
  }

  private static void copyMode(Path file, Path temporaryFile) throws IOException {
    PosixFileAttributeView copy =
        Files.getFileAttributeView(temporaryFile, PosixFileAttributeView.class);
    if (copy == null || !Files.exists(file)) {
      return;
    }
    PosixFileAttributes old = Files.readAttributes(file, PosixFileAttributes.class);
    if (!copy.readAttributes().permissions().equals(old.permissions())) {
      copy.setPermissions(old.permissions());
    }
    try {
      copy.setGroup(old.group());
      copy.setOwner(old.owner());
    } catch (FileSystemException ignored) {
      // Only a privileged user may change a file's owner.
    }
  }

  /// Hard-links `file` to `temporaryFile` unless it exists. Unlike a move, a link tests this
  /// atomically.
  private static void linkIfAbsent(Path temporaryFile, Path file) throws IOException {
    try {
      Files.createLink(file, temporaryFile);
    } catch (FileSystemException | UnsupportedOperationException takenOrUnsupported) {
      if (!Files.exists(file)) {
        Files.move(temporaryFile, file);
      }
    }
  }

  /// Writes `text` to `channel`, and forces it to the disk.
  public static void append(FileChannel channel, String text) throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(text.getBytes(StandardCharsets.UTF_8));
    while (bytes.hasRemaining()) {
      channel.write(bytes);
    }
    channel.force(false);
  }

  /// Returns an exception with a message such as "cannot write a.csv: permission denied".
  public static UncheckedIOException createException(String action, Path file, IOException error) {
    String cause =
        switch (error) {
          case AccessDeniedException _ -> "permission denied";
          case NoSuchFileException _ -> "no such file or directory";
          case FileAlreadyExistsException _ -> "a file with that name exists";
          case FileSystemException other -> other.getReason();
          default -> error.getMessage();
        };
    return new UncheckedIOException(action + " " + file + ": " + cause, error);
  }
}
