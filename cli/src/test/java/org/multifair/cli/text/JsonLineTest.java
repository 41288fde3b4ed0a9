package org.multifair.cli.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;
import org.junit.jupiter.api.Test;

class JsonLineTest {
  private record Inner(@JsonProperty("alpha") BigFraction value) {}

  private record Outer(
      @JsonProperty("omitted") String first,
      @JsonProperty("empty") Optional<String> second,
      @JsonProperty("nested") Inner third,
      @JsonUnwrapped List<Inner> fourth) {}

  private record WithoutKey(int value) {}

  @Test
  void writesOnlyTheDeclaredKeys() {
    var inner = new Inner(BigFraction.of(2, 4));
    assertThat(JsonLine.of(new Outer(null, Optional.empty(), inner, List.of(inner))))
        .isEqualTo("{\"empty\":null,\"nested\":{\"alpha\":\"1/2\"},\"alpha\":\"1/2\"}");
  }

  @Test
  void rejectsComponentWithoutKey() {
    assertThatThrownBy(() -> JsonLine.of(new WithoutKey(1))).hasMessageContaining("has no key");
  }
}
