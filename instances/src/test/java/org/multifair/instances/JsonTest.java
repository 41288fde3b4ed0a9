package org.multifair.instances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.multifair.instances.Samples.JSON;
import static org.multifair.instances.Samples.READER;
import static org.multifair.instances.Samples.assertRejected;
import static org.multifair.instances.Samples.collectWarnings;
import static org.multifair.instances.Samples.formatRows;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.model.Allocation;
import org.multifair.model.InputException;
import org.multifair.model.Instance;

class JsonTest {
  @Test
  void readsNumbersExactly() {
    Instance instance = READER.parse(JSON);
    assertThat(instance.hierarchy()).hasToString("root:3(North:3(Lille:1, Arras:3/2), Orléans:1)");
    assertThat(formatRows(instance)).isEqualTo("[[2, 5/21, 1/2], [1, 0, 4], [1, 1, 1]]");
    assertThat(formatRows(READER.parse("[[0.1, 1e-2, 99999999999999999, 0.30000000000000004, 7]]")))
        .isEqualTo("[[1/10, 1/100, 99999999999999999, 7500000000000001/25000000000000000, 7]]");
  }

  @Test
  void acceptsAnyKeyOrderAndNumericNames() {
    Instance instance =
        READER.parse(
            """
            {"tree": {"children": [{"utilities": {"b": 2}, "name": 7}, {"utilities": [1, 3]}]},
             "items": ["a", "b"]}\
            """);
    assertThat(instance).hasToString("1:2(7:1, 3:1) [[0, 2], [1, 3]]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0.5 | -0.5 | line 5, column 51: the number "-0.5" is negative
          "weight": 3 | "weight": 0 | line 4, column 34: a weight must be positive
          [1, 1, 1] | [1, 1] | line 7, column 39: leaf "Orléans" has 2 utilities for 3 items
          "soap": 4 | "saop": 4 | unknown item "saop"; did you mean "soap"?
          "soap": 4 | "rice": 4 | the key "rice" is repeated
          "milk" | "rice" | line 2, column 21: item "rice" is listed twice
          "weight": 3 | "wieght": 3 | unknown key "wieght"; did you mean "weight"?
          "tree" | "tre" | did you mean "tree"?
          "format": 1 | "format": 5 | instance format 5 is newer
          "Arras" | "Lille" | two children of one node are named "Lille"
          ] } } | ] } | invalid JSON: the file ends
          ] } } | ] } } {} | a file holds only one
          "milk", | "milk" | line 2, column 28: invalid JSON
          5/21 | 5/0 | divides by zero
          0.5 | true | expected a utility, found "true"
          , "utilities": [1, 1, 1] | '' | "Orléans" has neither children nor utilities
          "weight": 3, | "utilities": [], | "North" has both children and utilities
          """)
  void reportsErrorLocationAndCause(String original, String replacement, String message) {
    assertRejected(JSON.replace(original, replacement), message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void readsEncodingsWithByteOrderMark(String charset) throws IOException {
    assertThat(Samples.read(("\ufeff" + JSON).getBytes(charset), "x.txt"))
        .isEqualTo(READER.parse(JSON));
  }

  @Test
  void readsFairpyx() {
    String maps = "{\"Ann\": {\"rice\": 8}, \"Bob\": {\"milk\": 2, \"rice\": 1}}";
    assertThat(READER.parse(maps)).hasToString("root:2(Ann:1, Bob:1) [[8, 0], [1, 2]]");
    assertThat(READER.parse(maps).items()).containsExactly("rice", "milk");
    assertThat(READER.parse("{\"Ann\": [8, 7]}")).hasToString("root:1(Ann:1) [[8, 7]]");
    assertThat(READER.parse("[[8, 7]]")).hasToString("root:1(a1:1) [[8, 7]]");
    String whole = "{\"agent_capacities\": {\"Ann\": 2}, \"valuations\": " + maps + "}";
    assertThat(READER.withOptions("--ignore-limits").parse(whole))
        .hasToString("root:2(Ann:1, Bob:1) [[8], [1]]");
    assertThat(collectWarnings(READER, whole.replace("ties", "ty")))
        .first()
        .asString()
        .contains("did you mean \"agent_capacities\"");
    assertRejected("[[1, 2], [3]]", "line 1, column 10", "1 utility for 2 items");
  }

  @Test
  void readsAllocationsAndAnswers() {
    Instance instance = READER.parse("{\"allocation\": [1, 2], \"status\": [3, 4]}");
    String map = "{\"allocation\": [\"g2\"], \"status\": [\"g1\"]}";
    assertThat(readAllocation(instance, map).owners()).containsExactly(2, 1);
    String answer = "{\"format\": 1, \"alpha\": {}, \"allocation\": " + map + ", \"x\": 1}";
    assertThat(readAllocation(instance, answer).owners()).containsExactly(2, 1);
    assertThat(readAllocation(instance, "{}").isComplete()).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"Lille": ["rise"]} | a.json: line 1, column 12: unknown item "rise"; did you mean "rice"?
          {"Lille": ["rice"], "Arras": ["rice"]} | "rice" is repeated
          {"Lile": []} | unknown leaf "Lile"; did you mean "Lille"?
          {"North": []} | is not a leaf
          {"allocation": {}, "format": 2} | allocation format 2 is newer
          {"status": "none", "allocation": null} | holds no allocation: its status is "none"
          """)
  void rejectsInvalidAllocations(String text, String message) {
    assertThatThrownBy(() -> readAllocation(READER.parse(JSON), text))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  private static Allocation readAllocation(Instance instance, String text) {
    InputStream in = new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8));
    return AllocationReader.read(instance, in, "a.json");
  }
}
