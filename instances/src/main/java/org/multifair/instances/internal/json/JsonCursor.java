package org.multifair.instances.internal.json;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.Fractions;
import org.multifair.model.InputException;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.core.exc.JacksonIOException;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.exc.UnexpectedEndOfInputException;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;

/// A streaming JSON reader that gives every error a line and a column.
public final class JsonCursor {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_JAVA_COMMENTS)
          .disable(JsonFactory.Feature.INTERN_PROPERTY_NAMES)
          .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(2 * SizeLimit.DEPTH.max + 10)
                  .maxNumberLength(2 * Fractions.MAX_DIGITS)
                  .maxStringLength(SizeLimit.CHARACTERS.max)
                  .maxNameLength(SizeLimit.CHARACTERS.max)
                  .build())
          .build();

  /// Reads a value from a cursor that is on the first token.
  public interface Handler<T> {
    T read(JsonCursor json) throws IOException;
  }

  private final Source source;
  private final JsonParser parser;

  private JsonCursor(Source source, JsonParser parser) {
    this.source = source;
    this.parser = parser;
  }

  /// Runs `handler` on the first token, adding the current location to any [InputException].
  public static <T> T read(Source source, Handler<T> handler) throws IOException {
    try (JsonParser parser = FACTORY.createParser(ObjectReadContext.empty(), source.openText())) {
      JsonCursor json = new JsonCursor(source, parser);
      try {
        if (parser.nextToken() == null) {
          throw source.createError("", "the file is empty");
        }
        return handler.read(json);
      } catch (JacksonIOException e) {
        throw e.getCause();
      } catch (JacksonException e) {
        TokenStreamLocation location =
            Objects.requireNonNullElse(e.getLocation(), parser.currentLocation());
        throw source.createError(formatLocation(location), describeError(e));
      } catch (InputException e) {
        throw e.withSource(source.getName(), json.getLocation());
      }
    }
  }

  private static String describeError(JacksonException failure) {
    String message = failure.getOriginalMessage();
    if (failure instanceof StreamConstraintsException) {
      if (message.contains("nesting")) {
        return SizeLimit.DEPTH.formatViolation();
      }
      return message.startsWith("Number")
          ? "past the limit of 1,000 digits in a number"
          : SizeLimit.CHARACTERS.formatViolation();
    }
    if (failure instanceof UnexpectedEndOfInputException
        || message.startsWith("Unexpected end-of-input")) {
      return "invalid JSON: the file ends before a bracket or a quote is closed";
    }
    if (message.startsWith("Duplicate Object property \"")) {
      String key = message.substring(message.indexOf('"') + 1, message.length() - 1);
      return "the key " + MessageFormatter.quote(key) + " is repeated";
    }
    // Jackson's advice about its own settings is of no use to the author of a file.
    return "invalid JSON: "
        + message
            .replaceAll("(?s)(: enable `| \\(for \\w+ starting at| \\(consider enabl).*", "")
            .replaceAll("\\p{Cc}", " ");
  }

  private static String formatLocation(TokenStreamLocation location) {
    return "line " + location.getLineNr() + ", column " + location.getColumnNr();
  }

  public Source getSource() {
    return source;
  }

  public String getLocation() {
    return formatLocation(parser.currentTokenLocation());
  }

  public InputException createError(String location, String cause) {
    return source.createError(location, cause);
  }

  public boolean isObject() {
    return parser.hasToken(JsonToken.START_OBJECT);
  }

  public boolean isList() {
    return parser.hasToken(JsonToken.START_ARRAY);
  }

  public boolean isNull() {
    return parser.hasToken(JsonToken.VALUE_NULL);
  }

  /// Moves to the value of the object's next key, if it has one.
  public boolean nextField() throws IOException {
    return parser.nextToken() == JsonToken.PROPERTY_NAME && parser.nextToken() != null;
  }

  /// Returns the key of the current value.
  public String getKey() throws IOException {
    return parser.currentName();
  }

  /// Moves to the list's next element, if it has one.
  public boolean nextElement() throws IOException {
    return parser.nextToken() != JsonToken.END_ARRAY;
  }

  public void skipValue() throws IOException {
    parser.skipChildren();
  }

  /// Skips the current value, and returns the number of scalars in it.
  public long countScalars() throws IOException {
    long count = 0;
    int depth = 0;
    do {
      JsonToken token = parser.currentToken();
      depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
      count += token.isScalarValue() ? 1 : 0;
    } while (depth > 0 && parser.nextToken() != null);
    return count;
  }

  /// Returns the current string or number as written; `expected` describes it in an error.
  public String readText(String expected) throws IOException {
    require(parser.hasToken(JsonToken.VALUE_STRING) || parser.currentToken().isNumeric(), expected);
    return parser.getString();
  }

  /// Reads a list of strings or numbers as written; `expected` describes them in an error.
  public List<String> readTexts(String expected) throws IOException {
    require(isList(), "a list of " + expected);
    List<String> texts = new ArrayList<>();
    while (nextElement()) {
      texts.add(readText("one of " + expected));
      SizeLimit.ITEMS.check(texts.size());
    }
    return texts;
  }

  public InputException createUnknownKeyError(List<String> known) throws IOException {
    String key = getKey();
    return createError(
        getLocation(),
        "unknown key "
            + MessageFormatter.quote(key)
            + MessageFormatter.formatSuggestion(key, known));
  }

  /// Throws "expected ..., found ..." for the current value unless `condition` holds.
  public void require(boolean condition, String expected) throws IOException {
    if (!condition) {
      String location = getLocation();
      String found =
          isObject()
              ? "an object"
              : isList() ? "a list" : MessageFormatter.quote(parser.getString());
      // Skipping reports invalid or too deeply nested JSON first, which is more informative.
      skipValue();
      throw createError(location, "expected " + expected + ", found " + found);
    }
  }

  /// Returns the value of a "format" key, which may be any from 1 to the newest.
  public int requireVersion(String kind, int maxVersion) throws IOException {
    String text = readText("a format version");
    BigFraction version = Fractions.parse(text);
    if (version.compareTo(BigFraction.of(maxVersion)) > 0) {
      throw new InputException(
          "%s format %s is newer than this multifair, which reads format %d; upgrade it"
              .formatted(kind, text, maxVersion));
    }
    require(
        IntStream.rangeClosed(1, maxVersion)
            .anyMatch(known -> version.equals(BigFraction.of(known))),
        maxVersion == 1 ? "format 1" : "a format from 1 to " + maxVersion);
    return version.intValue();
  }

  public void requireEnd(String kind) throws IOException {
    if (parser.nextToken() != null) {
      throw new InputException("unexpected content after the " + kind + "; a file holds only one");
    }
  }
}
