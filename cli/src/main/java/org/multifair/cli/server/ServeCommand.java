package org.multifair.cli.server;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.ToIntBiFunction;
import java.util.stream.Stream;
import org.multifair.algorithms.Deadline;
import org.multifair.cli.commands.console.Console;
import org.multifair.cli.commands.console.Diagnostic;
import org.multifair.cli.commands.console.ExitCode;
import org.multifair.cli.commands.console.Failure;
import org.multifair.cli.commands.console.Subcommand;
import org.multifair.cli.commands.options.InputOptions;
import org.multifair.cli.text.JsonLine;
import org.multifair.model.CancellationToken;
import org.multifair.model.InputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;

/// Runs commands for one client, and exits when standard input ends, so that it cannot outlive the
/// client. The protocol is internal: the Python wheel contains both of its ends.
///
/// Each line is a JSON object with a `kind`, and the `id` of its call. Calls run concurrently.
///
/// - Server, first: `ready`, with the `readingOptions`.
/// - Client: `run`, with `arguments`, the standard `input`, and whether it is on a `terminal`.
/// - Server: any number of `progress`, with a `text`.
/// - Server: any number of `ask`, with a `text`, each after the client's `answer` to the previous
///   one, which has an `input`. The client may start other calls in between.
/// - Client: `leave`, if it will send no further `answer`.
/// - Client: `cancel`, which has the effect of Ctrl-C.
/// - Server, last: `done`, with the `exitCode`, the standard `output` and the `diagnostics`.
@Command(
    hidden = true,
    description = "For the Python package: run the commands that come on standard input.",
    footer = "  multifair serve")
public final class ServeCommand extends Subcommand {
  private final ToIntBiFunction<Console, String[]> commandRunner;

  /// Each running call has its own token, so that cancelling one does not affect the others.
  private final Map<Long, CancellationToken> tokensByCallId = new ConcurrentHashMap<>();

  private final Map<Long, CallbackChannel> channelsByCallId = new ConcurrentHashMap<>();

  /// @param commandRunner runs a command line on a console, and returns its exit code
  public ServeCommand(ToIntBiFunction<Console, String[]> commandRunner) {
    this.commandRunner = commandRunner;
  }

  @Override
  protected ExitCode run() {
    Executor executor = Executors.newCachedThreadPool(ServeCommand::createDaemonThread);
    Map<String, Boolean> readingOptions = new LinkedHashMap<>();
    for (var option : CommandSpec.forAnnotatedObject(new InputOptions()).options()) {
      Stream.of(option.names()).forEach(name -> readingOptions.put(name, option.arity().min() > 0));
    }
    sendMessage(0, "ready", new ServerMessage.Ready(readingOptions));
    BufferedReader in =
        new BufferedReader(new InputStreamReader(getConsole().in(), StandardCharsets.UTF_8));
    try {
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        handleMessage(ClientMessage.parse(line), executor);
      }
    } catch (IOException error) {
      throw new UncheckedIOException("cannot read a message: " + error.getMessage(), error);
    } finally {
      tokensByCallId.values().forEach(CancellationToken::cancel);
    }
    return ExitCode.SUCCESS;
  }

  private static Thread createDaemonThread(Runnable task) {
    Thread thread = new Thread(task, "multifair-call");
    thread.setDaemon(true);
    return thread;
  }

  private void handleMessage(ClientMessage message, Executor executor) {
    switch (message.kind()) {
      case "run" -> {
        CancellationToken cancellationToken = Deadline.never();
        tokensByCallId.put(message.id(), cancellationToken);
        channelsByCallId.put(
            message.id(),
            new CallbackChannel(
                text -> sendMessage(message.id(), "ask", new ServerMessage.Text(text))));
        executor.execute(() -> executeCall(message, cancellationToken));
      }
      // The call may already have finished.
      case "cancel" -> tokensByCallId.getOrDefault(message.id(), Deadline.never()).cancel();
      case "answer" ->
          Optional.ofNullable(channelsByCallId.get(message.id()))
              .ifPresent(channel -> channel.receiveResponse(message.input()));
      case "leave" ->
          Optional.ofNullable(channelsByCallId.get(message.id())).ifPresent(CallbackChannel::close);
      default -> throw new InputException("unknown message kind: " + message.kind());
    }
  }

  /// Runs the command of `call`, and sends its `done` message, even after a failure.
  private void executeCall(ClientMessage call, CancellationToken cancellationToken) {
    StringWriter out = new StringWriter();
    var diagnostics = new ConcurrentLinkedQueue<Diagnostic>();
    Console callConsole =
        new Console(
            new ByteArrayInputStream(call.input().getBytes(StandardCharsets.UTF_8)),
            new PrintWriter(out),
            new PrintWriter(Writer.nullWriter()),
            () -> cancellationToken,
            getConsole().workerFactory(),
            false,
            diagnostics::add,
            text -> sendMessage(call.id(), "progress", new ServerMessage.Text(text)),
            call::isTerminal,
            Objects.requireNonNull(channelsByCallId.get(call.id()))::sendRequest);
    int exitCode;
    try {
      exitCode = commandRunner.applyAsInt(callConsole, call.arguments().toArray(String[]::new));
    } catch (RuntimeException | Error failure) {
      // The client waits for a reply after any failure.
      exitCode = Failure.of(failure).report(callConsole).value;
    } finally {
      // Stops any search thread that is still running, which would slow later calls.
      cancellationToken.cancel();
      tokensByCallId.remove(call.id());
      Objects.requireNonNull(channelsByCallId.remove(call.id())).close();
    }
    sendMessage(
        call.id(),
        "done",
        new ServerMessage.Done(
            exitCode,
            out.toString(),
            diagnostics.stream().map(ServerMessage.DiagnosticJson::from).toList()));
  }

  /// Writes one message. `println` holds the writer's lock, so concurrent messages do not
  /// interleave.
  private void sendMessage(long id, String kind, Record payload) {
    getConsole().out().println(JsonLine.of(new ServerMessage(id, kind, payload)));
    getConsole().out().flush();
  }
}
