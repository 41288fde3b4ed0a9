package org.multifair.cli.commands.console;

import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.multifair.algorithms.Deadline;
import org.multifair.model.CancellationToken;

/// Handles SIGINT and SIGTERM. The first signal cancels a token, so that the best result is still
/// printed; the second ends the process.
final class InterruptHandler {
  private static final int SIGINT_EXIT_CODE = 130;
  private static final CancellationToken INTERRUPT_TOKEN = Deadline.never();
  private static final AtomicBoolean INSTALLED = new AtomicBoolean();

  private InterruptHandler() {}

  /// Returns the token that a signal cancels. The first call installs the handler.
  static CancellationToken getToken() {
    if (!INSTALLED.getAndSet(true)) {
      installHandler();
    }
    return INTERRUPT_TOKEN;
  }

  /// Registers [#handleSignal] with `sun.misc.Signal`, by reflection because a direct reference is
  /// a compiler warning. A shutdown hook could not choose the exit code.
  private static void installHandler() {
    try {
      Class<?> signalClass = Class.forName("sun.misc.Signal");
      Class<?> handlerClass = Class.forName("sun.misc.SignalHandler");
      var methodHandle =
          MethodHandles.lookup()
              .findStatic(
                  InterruptHandler.class, "handleSignal", MethodType.methodType(void.class));
      Object proxy =
          MethodHandleProxies.asInterfaceInstance(
              handlerClass, MethodHandles.dropArguments(methodHandle, 0, signalClass));
      for (String name : List.of("INT", "TERM")) {
        Object signal = signalClass.getConstructor(String.class).newInstance(name);
        signalClass.getMethod("handle", signalClass, handlerClass).invoke(null, signal, proxy);
      }
    } catch (ReflectiveOperationException _) {
      System.err.println("multifair: Ctrl-C will not print the best so far on this Java");
    }
  }

  static void handleSignal() {
    if (INTERRUPT_TOKEN.isCancelled()) {
      System.exit(SIGINT_EXIT_CODE);
    }
    INTERRUPT_TOKEN.cancel();
  }
}
