package org.multifair.cli.commands.options;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import org.multifair.cli.text.TextFormatter;
import org.multifair.model.DefinitionException;
import org.multifair.model.InputException;
import org.multifair.model.conditions.Definitions;
import picocli.CommandLine.Option;

/// The option `--define`.
public final class DefineOption {
  private static final String OPTION_NAME = "--define";
  private static final int MAX_FILE_BYTES = 1 << 20;

  @Option(
      names = OPTION_NAME,
      paramLabel = "FILE|TEXT",
      description =
          "A notion of your own as 'NAME: RULE', an estimate as 'estimate NAME = SUM', or a file of such lines; repeatable. 'multifair"
              + " notions' shows some rules. Without --notion, it is the notion asked for.")
  private List<String> values = List.of();

  /// Returns the defined notions and estimates. Call it only once, because a file may be a pipe.
  public Definitions readDefinitions() {
    Definitions defined = Definitions.NONE;
    for (String value : values) {
      defined = addDefinitions(defined, value);
    }
    return defined;
  }

  /// Parses `value` as the name of a file of definitions, or else as a definition.
  private static Definitions addDefinitions(Definitions defined, String value) {
    File file = new File(value);
    boolean isFile = file.exists();
    if (!isFile && !value.matches("(?s).*[:(=].*")) {
      throw new InputException(
          OPTION_NAME,
          "\"" + value + "\" is neither a file nor a definition, which reads NAME: RULE");
    }
    try {
      return defined.with(isFile ? readFile(file) : value);
    } catch (DefinitionException error) {
      throw new DefinitionException(isFile ? TextFormatter.escape(value) : OPTION_NAME, error);
    }
  }

  private static String readFile(File file) {
    try (InputStream in = Files.newInputStream(file.toPath())) {
      byte[] bytes = in.readNBytes(MAX_FILE_BYTES + 1);
      if (bytes.length > MAX_FILE_BYTES) {
        throw new InputException(file.toString(), "a file of definitions must be at most 1 MB");
      }
      // Some editors start a file with a byte-order mark.
      return new String(bytes, StandardCharsets.UTF_8).replaceFirst("^\\uFEFF", "");
    } catch (IOException _) {
      throw new InputException(file.toString(), "cannot be read");
    }
  }
}
