package org.multifair.search.run;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.multifair.model.Condition;
import org.multifair.model.conditions.Conditions;

class ConditionCodecTest {
  @Test
  void readsTwoDivisorsAsReleasesStoredThem() {
    Condition condition = Conditions.define("mine: 1/2 / 3 * value(j) / 3 / 4 >= agno(parent)");
    String stored =
        ConditionCodec.write(condition).replace("1/2 / 3", "1/2/3").replace("3 / 4", "3/4");
    assertThat(stored).contains("1/2/3", "/ 3/4");
    assertThat(ConditionCodec.read(stored)).isEqualTo(condition);
  }
}
