package org.multifair.instances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.multifair.instances.Samples.READER;

import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.model.Allocation;
import org.multifair.model.InputException;
import org.multifair.model.Instance;

class AllocationReaderTest {
  private static final Instance INSTANCE = READER.parse(Samples.WITH_UPPER_LIMITS);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"Lille\": [\"van\", \"rice\", \"van\"], \"Nice\": [\"milk\"]}",
        "{\"Lille\": [2, 0, 2], \"Nice\": [1]}",
        "{\"0\": [2, 0, 2], \"2\": [1]}",
        "[[2, 0, 2], [], [1]]",
        "agent,item\nLille,van\nLille,rice\nNice,milk\nLille,van",
        "Lille;van\nLille;rice\nNice;milk\nLille;van",
        "paper,reviewer,score\nvan,Lille,4\nvan,Lille,4\nrice,Lille,2\nmilk,Nice,1",
        ",wer,was\n0,Lille,van\n1,Lille,van\n2,Lille,rice\n3,Nice,milk",
        "region,city,item,copies\nNorth,Lille,van,2\nNorth,Lille,rice,1\n,Nice,milk,1",
        "name,items\nLille,\"['van', 'van', 'rice']\"\nArras,[]\nNice,['milk']",
        "Lille,van,van,rice\nArras\nNice,milk",
        "agent,item\nLille,2\nLille,2\nLille,0\nNice,1",
        "city,rice,milk,van\nLille,1,0,2\nArras,,,\nNice,0,1,0"
      })
  void readsEveryAllocationLayout(String text) {
    assertThat(readAllocation(INSTANCE, text))
        .hasToString("{Lille=[rice, van, van], Arras=[], Nice=[milk]}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"Nice": ["van", "van", "van", "van"]} | "van" has only 3 copies
          {"Nice": [1, 3]} | indices count from 0 to 2
          {"Nice": ["van", 0]} | unknown item "0"
          [[], [], [], []] | more bundles than the 3 leaves
          [0, 1, 1] | expected a list of items
          Lile,rice/Nice,milk | row 1, column 1: unknown leaf "Lile"
          agent,item/Nice,mlik | row 2, column 2: unknown item "mlik"
          city,rice,mlik/Nice,1,1 | unknown item "mlik"
          """)
  void reportsErrorLocationAndCause(String text, String message) {
    assertThatThrownBy(() -> readAllocation(INSTANCE, text.replace('/', '\n')))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void prefersNumericNamesToIndexes() {
    Instance numbered = READER.parse("name,1,2\nAnn,5,6\nBob,7,8");
    assertThat(readAllocation(numbered, "{\"Ann\": [1]}")).hasToString("{Ann=[1], Bob=[]}");
    assertThatThrownBy(() -> readAllocation(numbered, "{\"Ann\": [0, 1]}"))
        .hasMessageContaining("unknown item \"0\"");
  }

  private static Allocation readAllocation(Instance instance, String text) {
    return AllocationReader.read(
        instance, new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), "-");
  }
}
