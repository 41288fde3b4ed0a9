package org.multifair.instances;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.multifair.model.InputException;
import org.multifair.model.Instance;

/// One small instance in several formats, and shorthands for the readers' tests.
final class Samples {
  static final InstanceReader READER = InstanceReader.standard();

  static final String JSON =
      """
      { "format": 1,
        "items": ["rice", "milk", "soap"],
        "tree": { "name": "root", "children": [
          { "name": "North", "weight": 3, "children": [
            { "name": "Lille", "utilities": [2, "5/21", 0.5] },
            { "name": "Arras", "weight": "3/2", "utilities": {"rice": 1, "soap": 4} } ] },
          { "name": "Orléans", "utilities": [1, 1, 1] } ] } }
      """;

  static final String CSV =
      """
      region,city,weight,rice,milk,soap
      North,,3,,,
      North,Lille,,2,5/21,0.5
      North,Arras,3/2,1,,4
      Orléans,,,1,1,1
      """;

  static final String WITH_UPPER_LIMITS =
      """
      { "format": 2,
        "items": ["rice", "milk", {"name": "van", "copies": 3}],
        "limits": [{"items": ["van"], "atMost": 2}, {"items": ["rice", "milk"], "atMost": 1}],
        "tree": { "name": "Charity", "children": [
          { "name": "North", "capacity": 3, "children": [
            { "name": "Lille", "utilities": [2, 1, 4], "forbidden": ["milk"] },
            { "name": "Arras", "utilities": [1, 3, 4] } ] },
          { "name": "Nice", "utilities": [1, 1, 1] } ] } }
      """;

  static final String WITH_LOWER_LIMITS =
      """
      { "format": 3,
        "items": [{"name": "law", "copies": 2}, "art", "gym"],
        "limits": [{"atLeast": 1, "atMost": 4},
                   {"items": {"law": 6, "art": 3}, "atMost": 12}],
        "tree": { "children": [
          { "name": "Ann", "utilities": [2, 1, 4], "limits": [{"items": ["law"], "atLeast": 1}] },
          { "name": "Bob", "utilities": [1, 3, 4] } ] } }
      """;

  static final String RANKINGS =
      """
      # DATA TYPE: toi
      # NUMBER ALTERNATIVES: 4
      # NUMBER VOTERS: 3
      # ALTERNATIVE NAME 1: tea
      # ALTERNATIVE NAME 2: jam
      # ALTERNATIVE NAME 3: egg
      # ALTERNATIVE NAME 4: bun
      2: 3,{1,4}
      1: 2,1,3,4
      """;

  static final String CATEGORIES =
      """
      # DATA TYPE: cat
      # NUMBER ALTERNATIVES: 4
      # NUMBER CATEGORIES: 3
      1: {1,2},{},3
      1: {}, 4, {1, 2, 3}
      """;

  private Samples() {}

  static Instance read(byte[] bytes, String name) {
    return READER.read(new ByteArrayInputStream(bytes), name);
  }

  static byte[] readResource(String name) {
    try (InputStream in = Samples.class.getResourceAsStream(name)) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /// Returns the samples of layouts.txt, each with its name on the first line.
  static List<String> loadLayouts() {
    String text =
        new String(readResource("layouts.txt"), StandardCharsets.UTF_8).replace("\r\n", "\n");
    return Stream.of(text.split("(?m)^=== ")).skip(1).toList();
  }

  static String formatRows(Instance instance) {
    return instance.utilities().toString();
  }

  static List<String> collectWarnings(InstanceReader reader, String text) {
    List<String> warnings = new ArrayList<>();
    reader.withWarnings(warnings::add).parse(text);
    return warnings;
  }

  static void assertRejected(String text, String... messageParts) {
    assertRejected(READER, text, messageParts);
  }

  static void assertRejected(InstanceReader reader, String text, String... messageParts) {
    assertThatThrownBy(() -> reader.parse(text))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(messageParts);
  }
}
