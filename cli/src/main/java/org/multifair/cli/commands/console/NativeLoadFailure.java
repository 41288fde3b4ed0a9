package org.multifair.cli.commands.console;

import java.io.File;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/// Recognizes and explains a failure to load a solver's native library, which is not a defect.
public final class NativeLoadFailure {
  /// Matches the classes that unpack and load Z3 and OR-Tools.
  private static final Pattern LOADER_CLASSES =
      Pattern.compile(
          "tools\\.aqua\\.turnkey\\.|com\\.google\\.ortools\\.(Loader|.*mainJNI)"
              + "|initialize class com\\.microsoft\\.z3\\.Native");

  private static final int MAX_CAUSE_DEPTH = 16;

  private NativeLoadFailure() {}

  /// Returns the error message if `failure` was caused by loading a library; otherwise empty.
  static Optional<String> findErrorMessage(Throwable failure) {
    List<Throwable> chain =
        Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
            .limit(MAX_CAUSE_DEPTH)
            .toList();
    if (chain.stream().noneMatch(NativeLoadFailure::isLoadError)) {
      return Optional.empty();
    }
    String rootCause = chain.getLast().toString();
    return Optional.of("a solver's native library cannot load: " + formatCauseAndAdvice(rootCause));
  }

  private static boolean isLoadError(Throwable error) {
    return error instanceof UnsatisfiedLinkError
        || (error instanceof LinkageError && LOADER_CLASSES.matcher(error.toString()).find())
        || Stream.of(error.getStackTrace())
            .map(StackTraceElement::getClassName)
            .anyMatch(name -> !name.endsWith("JNI") && LOADER_CLASSES.matcher(name).find());
  }

  /// Returns the most likely cause of a load failure, and how to fix it.
  ///
  /// @param loaderMessage the loader's own error; may be empty
  public static String formatCauseAndAdvice(String loaderMessage) {
    File directory = new File(System.getProperty("java.io.tmpdir"));
    String advice = "name another with JAVA_OPTS=-Djava.io.tmpdir=DIRECTORY";
    if (!directory.isDirectory() || !directory.canWrite()) {
      return "it is unpacked into the temporary directory '%s', which %s; %s"
          .formatted(
              directory, directory.isDirectory() ? "is read-only" : "does not exist", advice);
    }
    if (loaderMessage.contains("GLIBC")) {
      return "this system's C or C++ library is too old; use a container with glibc 2.34 or later ("
          + loaderMessage
          + ")";
    }
    // OR-Tools does not report the cause.
    return ("if the temporary directory '%s' is full or mounted noexec, %s; otherwise see the"
            + " platforms in docs/install.md%s")
        .formatted(directory, advice, loaderMessage.isEmpty() ? "" : " (" + loaderMessage + ")");
  }
}
