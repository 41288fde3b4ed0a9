package org.multifair.cli.commands.console;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.CancellationToken;
import org.multifair.model.InputException;
import org.multifair.search.run.WorkerPool;
import picocli.CommandLine;

/// The environment of one command: its streams, interrupt signal, workers and callbacks.
///
/// @param interruptTokenSupplier returns a token that Ctrl-C cancels; until it is called, Ctrl-C
///   ends the process
/// @param workerFactory creates the workers of a long run from a thread count
/// @param isCluster whether the workers are other machines, so that this one needs no solver
/// @param diagnostics receives the notes, warnings and errors
/// @param progress writes progress text without buffering
/// @param isTerminal whether a carriage return in progress text redraws the line
/// @param clientCallback sends a request to the client of `serve`, and blocks for its response
public record Console(
    InputStream in,
    PrintWriter out,
    PrintWriter err,
    Supplier<CancellationToken> interruptTokenSupplier,
    IntFunction<WorkerPool> workerFactory,
    boolean isCluster,
    Consumer<Diagnostic> diagnostics,
    Consumer<String> progress,
    BooleanSupplier isTerminal,
    UnaryOperator<String> clientCallback) {
  /// Creates a console that writes diagnostics and progress to `err`.
  public Console(
      InputStream in,
      PrintWriter out,
      PrintWriter err,
      Supplier<CancellationToken> interruptTokenSupplier,
      IntFunction<WorkerPool> workerFactory,
      boolean isCluster) {
    this(
        in,
        out,
        err,
        interruptTokenSupplier,
        workerFactory,
        isCluster,
        diagnostic -> printDiagnostic(diagnostic, err),
        text -> err.append(text).flush(),
        () -> CommandLine.Help.Ansi.AUTO.enabled(),
        _ -> {
          throw new InputException("only the Python package can answer a callback");
        });
  }

  /// Returns this process's console. It writes UTF-8 in any locale, so that names are preserved.
  public static Console ofSystemStreams() {
    return new Console(
        System.in,
        createUtf8Writer(new StandardOutput()),
        createUtf8Writer(new FileOutputStream(FileDescriptor.err)),
        InterruptHandler::getToken,
        WorkerPool::local,
        false);
  }

  public Console withClusterWorkers(IntFunction<WorkerPool> clusterFactory) {
    return new Console(
        in,
        out,
        err,
        interruptTokenSupplier,
        clusterFactory,
        true,
        diagnostics,
        progress,
        isTerminal,
        clientCallback);
  }

  private static PrintWriter createUtf8Writer(FileOutputStream stream) {
    return new PrintWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8), true);
  }

  /// Exits silently on a broken pipe, as Unix tools do when piped into `head`.
  private static final class StandardOutput extends FileOutputStream {
    private static final int SIGPIPE_EXIT_CODE = 141;

    StandardOutput() {
      super(FileDescriptor.out);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      try {
        super.write(bytes, offset, length);
      } catch (IOException error) {
        if ("Broken pipe".equals(error.getMessage())) {
          System.exit(SIGPIPE_EXIT_CODE);
        }
        throw error;
      }
    }
  }

  /// Returns a token that is cancelled by Ctrl-C, or after `timeout` unless that is null.
  public CancellationToken createCancellationToken(@Nullable Duration timeout) {
    CancellationToken interruptToken = interruptTokenSupplier.get();
    return timeout == null ? interruptToken : interruptToken.withTimeout(timeout);
  }

  /// Blocks until standard input has data or has ended, so that a time limit does not count the
  /// time that an earlier command of a pipeline takes.
  public void waitForInput() {
    try {
      in.mark(1);
      int _ = in.read();
      in.reset();
    } catch (IOException error) {
      throw new UncheckedIOException("cannot read standard input: " + error.getMessage(), error);
    }
  }

  /// Reports a [Diagnostic.Warning] about an input.
  public void printWarning(String message) {
    diagnostics.accept(new Diagnostic.Warning(message));
  }

  /// Reports a [Diagnostic.Note].
  public void printNote(String message) {
    diagnostics.accept(new Diagnostic.Note(message));
  }

  private static void printDiagnostic(Diagnostic diagnostic, PrintWriter err) {
    err.println(
        diagnostic.toLines().stream()
            .map(TextFormatter::escape)
            .collect(Collectors.joining(System.lineSeparator(), "multifair: ", "")));
  }
}
