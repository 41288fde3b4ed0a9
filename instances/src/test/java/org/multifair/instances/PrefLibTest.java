package org.multifair.instances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.multifair.instances.Samples.CATEGORIES;
import static org.multifair.instances.Samples.RANKINGS;
import static org.multifair.instances.Samples.READER;
import static org.multifair.instances.Samples.assertRejected;
import static org.multifair.instances.Samples.formatRows;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.model.Instance;

class PrefLibTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          borda    | [[1, 0, 3, 1], [1, 0, 3, 1], [2, 3, 1, 0]] | [[2, 2, 0, 0], [0, 0, 0, 1]]
          approval | [[1, 0, 1, 1], [1, 0, 1, 1], [1, 1, 1, 0]] | [[1, 1, 0, 0], [0, 0, 0, 0]]
          9,5,2    | [[5, 0, 9, 5], [5, 0, 9, 5], [5, 9, 2, 0]] | [[9, 9, 2, 0], [2, 2, 2, 5]]
          """)
  void scoresBallots(String rule, String ranked, String categorized) {
    assertThat(formatRows(READER.withOptions("--scores", rule).parse(RANKINGS))).isEqualTo(ranked);
    assertThat(formatRows(READER.withOptions("--scores", rule).parse(CATEGORIES)))
        .isEqualTo(categorized);
  }

  @Test
  void scoresUnrankedItemsAsTiedLast() {
    Instance instance = READER.parse(RANKINGS);
    assertThat(READER.parse(RANKINGS.replace("{1,4}", "{1,4},2"))).isEqualTo(instance);
    assertThat(instance.items()).containsExactly("tea", "jam", "egg", "bun");
    assertThat(instance.hierarchy()).hasToString("root:3(v1:1, v2:1, v3:1)");
  }

  @Test
  void reportsInvalidBallotsAndRules() {
    assertRejected(RANKINGS.replace("{1,4}", "{1,5}"), "line 8", "no alternative 5");
    assertRejected(RANKINGS.replace("{1,4}", "{1,3}"), "line 8", "alternative 3 is listed twice");
    assertRejected(RANKINGS.replace("{1,4}", "{1,4"), "line 8", "expected \"}\"");
    assertRejected(CATEGORIES.replace("{},3", "{},3,4"), "line 4", "more categories");
    assertThatThrownBy(() -> READER.withOptions("--scores", "plurality"))
        .hasMessageContaining("use borda");
    assertThat(Samples.collectWarnings(READER, RANKINGS.replace("2: 3", "5: 3")).toString())
        .contains("declares 3 voters");
  }
}
