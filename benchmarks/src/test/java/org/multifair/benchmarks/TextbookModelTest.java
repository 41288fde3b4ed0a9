package org.multifair.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.instances.Catalogue;
import org.multifair.model.Instance;
import org.multifair.model.Notion;

class TextbookModelTest {
  @ParameterizedTest
  @CsvSource({"theorem-5,NONE", "theorem-6,EXISTS"})
  void decidesExistenceForPaperInstances(String instanceName, DecisionStatus expected) {
    Instance instance = Catalogue.find(instanceName).orElseThrow();
    assertThat(TextbookModel.decideExistence(instance, Notion.AGNO_WEF1, Duration.ofMinutes(5), 1))
        .isEqualTo(expected);
  }
}
