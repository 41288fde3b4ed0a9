package org.multifair.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.multifair.search.experiment.ExperimentStatistics;
import org.multifair.search.experiment.Study;
import org.multifair.search.hunt.Hunt;
import org.multifair.search.hunt.HuntJob;
import org.multifair.search.internal.cegis.ProofHeader;
import org.multifair.search.run.Codec;
import org.multifair.search.theorems.Validation;

/// Checks that renaming a record component or an enum constant cannot change a stored format.
class StoredNamesTest {
  enum Renamed {
    NEW_JAVA_NAME;

    @Override
    public String toString() {
      return "stored-name";
    }
  }

  record WithGetters(int count) {
    public int getTwice() {
      return 2 * count;
    }

    public boolean isEmpty() {
      return count == 0;
    }
  }

  @Test
  void recordIsStoredWithoutItsGetters() {
    assertThat(Codec.write(new WithGetters(3))).isEqualTo("{\"count\":3}");
  }

  static Stream<Class<?>> storedTypes() {
    Set<Class<?>> types = new LinkedHashSet<>();
    List.of(
            Hunt.class,
            HuntJob.UnitResult.class,
            Validation.Settings.class,
            Validation.Finding.class,
            Study.class,
            ExperimentStatistics.class,
            ProofHeader.class)
        .forEach(root -> collectTypes(root, types));
    return types.stream();
  }

  private static void collectTypes(Type type, Set<Class<?>> types) {
    if (type instanceof ParameterizedType generic) {
      Stream.of(generic.getActualTypeArguments())
          .forEach(argument -> collectTypes(argument, types));
    } else if (type instanceof Class<?> named
        && (named.isRecord() || named.isEnum())
        && types.add(named)
        && named.isRecord()) {
      Stream.of(named.getRecordComponents())
          .forEach(component -> collectTypes(component.getGenericType(), types));
    }
  }

  @ParameterizedTest
  @MethodSource("storedTypes")
  void storedTypeNamesItsKeysOrValues(Class<?> type) throws NoSuchMethodException {
    if (type.isEnum()) {
      assertThat(type.getMethod("toString").getDeclaringClass()).isEqualTo(type);
    } else {
      for (RecordComponent component : type.getRecordComponents()) {
        assertThat(component.getAccessor().getAnnotation(JsonProperty.class))
            .as("%s", component)
            .isNotNull();
      }
    }
  }

  @Test
  void enumIsStoredUnderItsExplicitName() {
    assertThat(Codec.write(Renamed.NEW_JAVA_NAME)).isEqualTo("\"STORED_NAME\"");
    assertThat(Codec.read("\"STORED_NAME\"", Renamed.class)).isEqualTo(Renamed.NEW_JAVA_NAME);
  }
}
