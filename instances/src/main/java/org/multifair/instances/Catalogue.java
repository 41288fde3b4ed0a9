package org.multifair.instances;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.multifair.model.Instance;

/// The built-in instances: the paper's, and a few more.
///
/// Each is a resource `catalogue/NAME.json`, with a line in `catalogue/index.txt`.
public final class Catalogue {
  private Catalogue() {}

  /// Returns the names, in the order in which to list them.
  public static List<String> names() {
    return readResource("index.txt").lines().filter(line -> !line.isBlank()).toList();
  }

  /// Returns the instance called `name`, with its description; empty if there is none.
  public static Optional<Instance> find(String name) {
    return names().contains(name)
        ? Optional.of(InstanceReader.standard().parse(readResource(name + ".json")))
        : Optional.empty();
  }

  private static String readResource(String file) {
    try (InputStream in = Catalogue.class.getResourceAsStream("catalogue/" + file)) {
      return new String(Objects.requireNonNull(in, file).readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
