package org.multifair.cli.server;

import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import org.multifair.model.InputException;

/// Sends the callback requests of one call to the client. Requests are serialized, so a response
/// needs no id.
final class CallbackChannel {
  private final Consumer<String> requestSender;

  /// An empty element marks a closed channel, and is put back for every later request.
  private final BlockingQueue<Optional<String>> responses = new LinkedBlockingQueue<>();

  CallbackChannel(Consumer<String> requestSender) {
    this.requestSender = requestSender;
  }

  /// Sends `request`, and blocks until the client responds.
  ///
  /// @throws InputException if the channel is closed
  synchronized String sendRequest(String request) {
    requestSender.accept(request);
    try {
      Optional<String> response = responses.take();
      if (response.isPresent()) {
        return response.get();
      }
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    }
    close();
    throw new InputException("the client has stopped responding to callbacks");
  }

  void receiveResponse(String response) {
    responses.add(Optional.of(response));
  }

  void close() {
    responses.add(Optional.empty());
  }
}
