package org.multifair.search.run;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Function;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.InstanceReader;
import org.multifair.instances.InstanceWriter;
import org.multifair.model.Alpha;
import org.multifair.model.Condition;
import org.multifair.model.Fractions;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.KeyDeserializer;
import tools.jackson.databind.ObjectMapper;
import tools.jackson.databind.PropertyName;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.cfg.MapperConfig;
import tools.jackson.databind.introspect.Annotated;
import tools.jackson.databind.introspect.AnnotatedClass;
import tools.jackson.databind.introspect.AnnotatedMethod;
import tools.jackson.databind.introspect.JacksonAnnotationIntrospector;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;

/// Converts settings and results to and from one line of JSON, for journals and clusters. It
/// supports records of primitives, strings, enums, lists, maps, fractions, [Alpha]s, [Condition]s
/// and [Instance]s. It is public only for the Spark module.
public final class Codec {
  static final ObjectMapper MAPPER = createMapper();

  private Codec() {}

  public static String write(Object value) {
    try {
      return MAPPER.writeValueAsString(value);
    } catch (JacksonException error) {
      if (error.getCause() instanceof InputException inputError) {
        throw inputError;
      }
      throw new IllegalStateException("cannot write a " + value.getClass(), error);
    }
  }

  /// Parses what [#write] wrote.
  ///
  /// @throws InputException if `json` is not a value of `type`
  public static <T> T read(String json, Class<T> type) {
    try {
      return MAPPER.readValue(json, type);
    } catch (JacksonException error) {
      throw new InputException(error.getOriginalMessage(), error);
    }
  }

  private static ObjectMapper createMapper() {
    SimpleModule module = new SimpleModule();
    registerAsString(module, BigFraction.class, Fractions::format, Codec::parseFraction);
    registerAsString(
        module,
        Alpha.class,
        Alpha::toString,
        text -> text.equals("inf") ? Alpha.INFINITE : Alpha.of(parseFraction(text)));
    registerAsString(
        module, Instance.class, InstanceWriter::toJsonLine, InstanceReader.standard()::parse);
    registerAsString(module, Condition.class, ConditionCodec::write, ConditionCodec::read);
    module.addKeySerializer(
        Condition.class,
        new ValueSerializer<>() {
          @Override
          public void serialize(Condition key, JsonGenerator json, SerializationContext provider) {
            json.writeName(ConditionCodec.write(key));
          }
        });
    module.addKeyDeserializer(
        Condition.class,
        new KeyDeserializer() {
          @Override
          public Object deserializeKey(String key, DeserializationContext context) {
            return ConditionCodec.read(key);
          }
        });
    // A unit's proof is one string, of any length.
    StreamReadConstraints limits =
        StreamReadConstraints.builder().maxStringLength(Integer.MAX_VALUE).build();
    return JsonMapper.builder(JsonFactory.builder().streamReadConstraints(limits).build())
        .addModule(module)
        .configureForJackson2()
        .changeDefaultVisibility(rules ->
            rules.withIsGetterVisibility(Visibility.NONE).withGetterVisibility(Visibility.NONE))
        .annotationIntrospector(new StoredNames())
        .enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS)
        .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
        .build();
  }

  /// Returns the stored name of `constant`: its explicit `toString`, in upper snake case.
  static String toStoredName(Enum<?> constant) {
    return constant.toString().toUpperCase(Locale.ROOT).replace('-', '_');
  }

  /// Stores a record's components and none of its getters, and enum constants by [#toStoredName].
  private static final class StoredNames extends JacksonAnnotationIntrospector {
    private static final long serialVersionUID = 1L;

    @Override
    public @Nullable PropertyName findNameForSerialization(
        MapperConfig<?> config, Annotated member) {
      PropertyName explicitName = super.findNameForSerialization(config, member);
      boolean isComponent =
          member instanceof AnnotatedMethod method
              && method.getDeclaringClass().isRecord()
              && Arrays.stream(method.getDeclaringClass().getRecordComponents())
                  .anyMatch(component -> component.getAccessor().equals(method.getAnnotated()));
      return explicitName == null && isComponent ? PropertyName.USE_DEFAULT : explicitName;
    }

    @Override
    public String[] findEnumValues(
        MapperConfig<?> config, AnnotatedClass type, Enum<?>[] constants, String[] names) {
      return Arrays.stream(constants).map(Codec::toStoredName).toArray(String[]::new);
    }
  }

  /// Parses `text` without the digit limit of user input, which results may exceed.
  private static BigFraction parseFraction(String text) {
    return BigFraction.parse(text);
  }

  private static <T> void registerAsString(
      SimpleModule module, Class<T> type, Function<T, String> write, Function<String, T> read) {
    module.addSerializer(
        type,
        new ValueSerializer<>() {
          @Override
          public void serialize(T value, JsonGenerator json, SerializationContext provider) {
            json.writeString(write.apply(value));
          }
        });
    module.addDeserializer(
        type,
        new ValueDeserializer<>() {
          @Override
          public T deserialize(JsonParser json, DeserializationContext context) {
            return read.apply(json.getString());
          }
        });
  }
}
