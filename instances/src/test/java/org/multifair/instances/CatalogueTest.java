package org.multifair.instances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.everit.json.schema.Schema;
import org.everit.json.schema.ValidationException;
import org.everit.json.schema.loader.SchemaLoader;
import org.json.JSONObject;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.model.Instance;

class CatalogueTest {
  private static final Path PROJECT = Path.of("..");

  private static Schema loadSchema() throws IOException {
    return SchemaLoader.load(
        new JSONObject(Files.readString(PROJECT.resolve("docs/instance.schema.json"))));
  }

  @Test
  void everyInstanceHasDescriptionAndMatchesSchema() throws IOException {
    Schema schema = loadSchema();
    assertThat(Catalogue.names()).contains("example-1", "theorem-7").doesNotHaveDuplicates();
    for (String name : Catalogue.names()) {
      Instance instance = Catalogue.find(name).orElseThrow();
      assertThat(instance.description()).isNotBlank();
      schema.validate(new JSONObject(InstanceWriter.toJson(instance)));
    }
    schema.validate(new JSONObject(Samples.JSON));
    schema.validate(new JSONObject(Samples.WITH_UPPER_LIMITS));
    schema.validate(new JSONObject(Samples.WITH_LOWER_LIMITS));
    schema.validate(new JSONObject(Files.readString(PROJECT.resolve("examples/hospital.json"))));
    assertThat(Catalogue.find("../index")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0.5 | -0.5
          5/21 | 5/0
          "3/2" | "0/2"
          "weight": 3 | "weight": 0
          "weight": 3 | "wieght": 3
          "name": "Lille" | "costs": [1, 1, 1]
          "milk" | "rice"
          "format": 1 | "format": 5
          """)
  void schemaAndReaderRejectInvalidJson(String original, String replacement) throws IOException {
    Schema schema = loadSchema();
    String text = Samples.JSON.replace(original, replacement);
    Samples.assertRejected(text, "line ");
    assertThatThrownBy(() -> schema.validate(new JSONObject(text)))
        .isInstanceOf(ValidationException.class);
  }

  @Test
  void exampleFilesEqualBuiltInInstances() {
    assertThat(Samples.READER.read(PROJECT.resolve("examples/hospital.json")))
        .isEqualTo(Catalogue.find("hospital").orElseThrow());
    assertThat(Samples.READER.read(PROJECT.resolve("examples/food-charity.csv")))
        .isEqualTo(Catalogue.find("food-charity").orElseThrow().withDescription(""));
  }
}
