package org.multifair.cli.text;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.io.StringWriter;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.InstanceWriter;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.model.Condition;
import org.multifair.model.Fractions;
import org.multifair.model.Instance;
import org.multifair.model.conditions.Definitions;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.json.JsonFactory;

/// Serializes a record as one line of JSON. Exact numbers become strings in lowest terms.
///
/// Each component has either [JsonProperty], which names its key, or [JsonUnwrapped], which merges
/// the keys of a nested record, or of a list of them. A null component is omitted, and an empty
/// [Optional] is written as `null`. Jackson's `ObjectMapper` would add about a fifth to the CPU
/// time of a small run.
public final class JsonLine {
  private static final JsonFactory FACTORY = new JsonFactory();

  private JsonLine() {}

  /// Returns the JSON of `object`. A value of a type without a JSON form is written as a string.
  public static String of(Record object) {
    StringWriter line = new StringWriter();
    try (JsonGenerator json = FACTORY.createGenerator(ObjectWriteContext.empty(), line)) {
      writeValue(json, object);
    }
    return escapeUnprintable(line.toString());
  }

  /// Returns `json` with the characters escaped that JSON allows but a terminal would interpret.
  public static String escapeUnprintable(String json) {
    return Stream.of(json.split("\r?\n", -1))
        .map(TextFormatter::escape)
        .collect(Collectors.joining("\n"));
  }

  /// Returns the values of `object` by key. Of two components with one key, the later one wins.
  private static Map<String, Object> toMap(Record object) {
    Map<String, Object> values = new LinkedHashMap<>();
    for (RecordComponent component : object.getClass().getRecordComponents()) {
      Method accessor = component.getAccessor();
      accessor.setAccessible(true);
      Object value;
      try {
        value = accessor.invoke(object);
      } catch (ReflectiveOperationException error) {
        throw new LinkageError("cannot call " + accessor, error);
      }
      if (value != null && accessor.isAnnotationPresent(JsonUnwrapped.class)) {
        List<?> parts = value instanceof List<?> list ? list : List.of(value);
        parts.forEach(part -> values.putAll(toMap((Record) part)));
      } else if (value != null) {
        JsonProperty key = accessor.getAnnotation(JsonProperty.class);
        values.put(Objects.requireNonNull(key, () -> accessor + " has no key").value(), value);
      }
    }
    return values;
  }

  /// Returns the rules of the user-defined parts of `conditions` by name, or null if there are
  /// none.
  public static @Nullable Map<String, String> collectDefinitions(List<Condition> conditions) {
    Map<String, String> rules = new LinkedHashMap<>();
    conditions.forEach(condition -> rules.putAll(Definitions.collectTexts(condition)));
    return rules.isEmpty() ? null : rules;
  }

  private static void writeValue(JsonGenerator json, @Nullable Object value) {
    switch (value) {
      case null -> json.writeNull();
      case Optional<?> optional -> writeValue(json, optional.orElse(null));
      case Map<?, ?> map -> {
        json.writeStartObject();
        for (Map.Entry<?, ?> entry : map.entrySet()) {
          json.writeName(String.valueOf(entry.getKey()));
          writeValue(json, entry.getValue());
        }
        json.writeEndObject();
      }
      case Collection<?> list -> {
        json.writeStartArray();
        for (Object element : list) {
          writeValue(json, element);
        }
        json.writeEndArray();
      }
      case Allocation allocation -> writeValue(json, allocation.toMap());
      case Instance instance -> json.writeRawValue(InstanceWriter.toJsonLine(instance).strip());
      case BigFraction fraction -> json.writeString(Fractions.format(fraction));
      case Duration duration -> json.writeNumber(BigDecimal.valueOf(duration.toNanos() / 1000, 6));
      case Boolean flag -> json.writeBoolean(flag);
      case Integer number -> json.writeNumber(number);
      case Long number -> json.writeNumber(number);
      case Double number -> json.writeNumber(number);
      case Alpha _, Condition _ -> json.writeString(value.toString());
      case Record object -> writeValue(json, toMap(object));
      default -> json.writeString(value.toString());
    }
  }
}
