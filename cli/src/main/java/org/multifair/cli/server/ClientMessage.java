package org.multifair.cli.server;

import java.util.ArrayList;
import java.util.List;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.json.JsonFactory;

/// One line from the client; see [ServeCommand] for the protocol.
record ClientMessage(
    long id, String kind, List<String> arguments, String input, boolean isTerminal) {
  /// Has no limit on string length: `input` is a whole instance, whose size the readers limit.
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build())
          .build();

  /// Parses `line` with the streaming API, because starting an `ObjectMapper` slows the first call.
  static ClientMessage parse(String line) {
    long id = 0;
    String kind = "";
    List<String> arguments = new ArrayList<>();
    String input = "";
    boolean isTerminal = false;
    try (JsonParser json = FACTORY.createParser(ObjectReadContext.empty(), line)) {
      json.nextToken();
      for (String key = json.nextName(); key != null; key = json.nextName()) {
        json.nextToken();
        switch (key) {
          case "id" -> id = json.getLongValue();
          case "kind" -> kind = json.getString();
          case "input" -> input = json.getString();
          case "terminal" -> isTerminal = json.getBooleanValue();
          case "arguments" -> {
            while (json.nextToken() == JsonToken.VALUE_STRING) {
              arguments.add(json.getString());
            }
          }
          default -> json.skipChildren();
        }
      }
    }
    return new ClientMessage(id, kind, arguments, input, isTerminal);
  }
}
