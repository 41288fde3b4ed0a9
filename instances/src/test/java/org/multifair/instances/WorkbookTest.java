package org.multifair.instances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.multifair.instances.Samples.READER;
import static org.multifair.instances.Samples.formatRows;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.multifair.model.InputException;
import org.multifair.model.Instance;

class WorkbookTest {
  private static final String HEADER =
      formatRow(
          1, formatTextCell("A1", "name") + formatTextCell("B1", "a") + formatTextCell("C1", "b"));

  @Test
  void readsPandasWorkbookAndRejectsNumpyArray() {
    assertThat(LayoutsTest.formatInstance(Samples.read(Samples.readResource("book.xlsx"), "-")))
        .isEqualTo(
            "(Ines, Omar, Wen) [desk, lamp, sofa, rug] [[5, 1, 3, 2], [2, 6, 1, 4], [3, 3, 7, 1]]");
    assertThatThrownBy(() -> Samples.read(Samples.readResource("scores.npy"), "-"))
        .hasMessageContaining("numpy.savetxt");
  }

  @Test
  void readsDisplayedNumbers() throws IOException {
    byte[] book =
        createWorkbook(
            HEADER
                + formatRow(
                    2,
                    formatTextCell("A2", "Ann")
                        + "<c r='B2'><f>0.1+0.2</f><v>0.30000000000000004</v></c><c r='C2'><v>1.125</v></c>")
                + formatRow(4, formatTextCell("A4", "Bob") + formatTextCell("B4", "0,5")));
    assertThat(formatRows(Samples.read(book, "a.xlsx"))).isEqualTo("[[3/10, 9/8], [1/2, 0]]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          poi-5.5.1-edited | (Ann, Bob) [rice, milk, van] [[5, 1, 7], [3, 4, 9]]
          value-and-inline | (Ann, Bob) [rice, milk, van] [[5, 1, 2], [3, 4, 9]]
          dotted-target | (Ann, Bob) [rice, milk, van] [[5, 1, 2], [3, 4, 9]]
          date-format-31 | (Ann, Bob) [rice, milk] [[5000, 1000], [3000, 4000]]
          outline-below-leaf-first | (Nice, North:2(Lille, Arras)) [rice, milk, van] [[1, 1, 3],
          many-quotes-libreoffice | (agent0, agent1, agent2,
          """)
  void readsWorkbooksOfOtherPrograms(String name, String expectedStart) {
    Instance instance = Samples.read(Samples.readResource("workbooks/" + name + ".xlsx"), name);
    assertThat(LayoutsTest.formatInstance(instance)).startsWith(expectedStart);
  }

  @ParameterizedTest
  @CsvSource({
    "str-formula-no-value, no stored result in cell D2",
    "xlsxwriter-manual, no stored result in cell D2",
    "xlsxwriter-array, no stored result in cell B2",
    "later-sheet, pass [--sheet Student_scores]"
  })
  void rejectsWorkbooksOfOtherPrograms(String name, String expectedMessage) {
    byte[] book = Samples.readResource("workbooks/" + name + ".xlsx");
    assertThatThrownBy(() -> Samples.read(book, name)).hasMessageContaining(expectedMessage);
  }

  @Test
  void recoversFractionsFromStoredDoubles() throws IOException {
    String cells =
        "<c r='B2'><v>9.9009900990099011E-3</v></c><c r='C2'><v>0.33333333333333331</v></c>";
    byte[] book = createWorkbook(HEADER + formatRow(2, formatTextCell("A2", "Ann") + cells));
    assertThat(formatRows(Samples.read(book, "a.xlsx"))).isEqualTo("[[1/101, 1/3]]");
  }

  @Test
  void readsTrailingBlanksAsZero() throws IOException {
    byte[] book =
        createWorkbook(
            formatRow(1, formatTextCell("A1", "5") + formatTextCell("B1", "1"))
                + formatRow(2, formatTextCell("A2", "1") + formatTextCell("C2", "3")));
    assertThat(formatRows(Samples.read(book, "a.xlsx"))).isEqualTo("[[5, 1, 0], [1, 0, 3]]");
  }

  @Test
  void skipsDateColumn() throws IOException {
    byte[] book =
        createWorkbook(
            HEADER
                + formatRow(
                    2,
                    formatTextCell("A2", "Ann")
                        + "<c r='B2' s='1'><v>46083.385</v></c><c r='C2'><v>1</v></c>")
                + formatRow(
                    3,
                    formatTextCell("A3", "Bob")
                        + "<c r='B3' s='1'><v>46083.391</v></c><c r='C3'><v>2</v></c>"));
    assertThat(Samples.read(book, "a.xlsx").items()).containsExactly("b");
  }

  @Test
  void listsSheetsAndSelectsByOption() throws IOException {
    String ann = HEADER + formatRow(2, formatTextCell("A2", "Ann") + formatTextCell("B2", "1"));
    byte[] book = createWorkbook("", ann, ann.replace("Ann", "Bob"));
    assertThatThrownBy(() -> Samples.read(book, "-"))
        .hasMessageEndingWith("pass [--sheet S2] or [--sheet S3]");
    byte[] withNotes =
        createWorkbook(
            ann,
            formatRow(1, formatTextCell("A1", "Notes"))
                + formatRow(2, formatTextCell("A2", "See above")));
    assertThat(Samples.read(withNotes, "-").hierarchy()).hasToString("root:1(Ann:1)");
    assertThat(
            READER
                .withOptions("--sheet", "S3")
                .read(new ByteArrayInputStream(book), "-")
                .hierarchy())
        .hasToString("root:1(Bob:1)");
  }

  @Test
  void rejectsErrorCellsHugeNumbersAndTruncatedXml() throws IOException {
    byte[] error =
        createWorkbook(
            HEADER
                + formatRow(2, formatTextCell("A2", "Ann") + formatTextCell("B2", "1"))
                + formatRow(7, formatTextCell("A7", "Bob") + "<c r='B7' t='e'><v>#DIV/0!</v></c>"));
    assertThatThrownBy(() -> Samples.read(error, "a.xlsx")).hasMessageContaining("row 7, column 2");
    byte[] huge =
        createWorkbook(
            HEADER
                + formatRow(2, formatTextCell("A2", "Ann") + "<c r='B2'><v>1E999999999</v></c>"));
    assertThatThrownBy(() -> Samples.read(huge, "a.xlsx")).hasMessageContaining("1,000 digits");
    byte[] truncated = createWorkbook(HEADER + "<row r='2'><c");
    assertThatThrownBy(() -> Samples.read(truncated, "a.xlsx"))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("cannot be read");
  }

  @Test
  void rejectsFormulaWithoutResult() throws IOException {
    byte[] book =
        createWorkbook(
            HEADER
                + formatRow(
                    2,
                    formatTextCell("A2", "Ann")
                        + formatTextCell("B2", "1")
                        + "<c r='C2'><f>B2</f><v/></c>")
                + formatRow(
                    3,
                    formatTextCell("A3", "Bob")
                        + formatTextCell("B3", "2")
                        + formatTextCell("C3", "3")));
    assertThatThrownBy(() -> Samples.read(book, "a.xlsx"))
        .hasMessageContainingAll("cell C2", "no stored result");
    assertThat(
            formatRows(
                READER.withOptions("--ignore", "b").read(new ByteArrayInputStream(book), "-")))
        .isEqualTo("[[1], [2]]");
  }

  @Test
  void rejectsZeroResultIfWorkbookNeedsRecalculation() throws IOException {
    String sheet =
        HEADER
            + formatRow(
                2,
                formatTextCell("A2", "Ann")
                    + formatTextCell("B2", "1")
                    + "<c r='C2'><f>B2</f><v>0</v></c>")
            + formatRow(
                3,
                formatTextCell("A3", "Bob")
                    + formatTextCell("B3", "2")
                    + formatTextCell("C3", "3"));
    Map<String, String> parts = createParts(sheet);
    assertThat(formatRows(Samples.read(zipParts(parts), "a.xlsx"))).isEqualTo("[[1, 0], [2, 3]]");
    parts.compute(
        "xl/workbook.xml",
        (name, xml) -> xml.replace("</sheets>", "</sheets><calcPr fullCalcOnLoad='1'/>"));
    assertThatThrownBy(() -> Samples.read(zipParts(parts), "a.xlsx"))
        .hasMessageContainingAll("cell C2", "no stored result");
  }

  @Test
  void hiddenRowsAreAmbiguous() throws IOException {
    String hidden =
        formatRow(3, formatTextCell("A3", "Bob") + formatTextCell("B3", "2"))
            + formatRow(5, formatTextCell("A5", "Cy") + formatTextCell("B5", "7"));
    byte[] book =
        createWorkbook(
            HEADER
                + formatRow(2, formatTextCell("A2", "Ann") + formatTextCell("B2", "1"))
                + hidden.replace("<row", "<row hidden='1'"));
    assertThatThrownBy(() -> Samples.read(book, "-"))
        .hasMessageEndingWith("pass [--ignore-rows none] or [--ignore-rows 3,5]");
  }

  @Test
  void entitiesAreNeverExpanded(@TempDir Path directory) throws IOException {
    Path other = Files.writeString(directory.resolve("other.txt"), "Ann");
    for (String entity : List.of("'Ann'", "SYSTEM '" + other.toUri() + "'")) {
      Map<String, String> parts =
          createParts(
              HEADER + formatRow(2, formatTextCell("A2", "&name;") + formatTextCell("B2", "1")));
      parts.compute(
          "xl/s1.xml", (name, xml) -> "<!DOCTYPE worksheet [<!ENTITY name " + entity + ">]>" + xml);
      assertThatThrownBy(() -> Samples.read(zipParts(parts), "a.xlsx"))
          .hasMessageContaining("cannot be read");
    }
  }

  @Test
  void joinsRichTextWithoutPhoneticRuns() throws IOException {
    String name =
        "<c t='inlineStr'><is><r><t>An</t></r><r><t>n</t></r><rPh><t>an</t></rPh></is></c>";
    byte[] book = createWorkbook(HEADER + "<row>" + name + "<c><v>1</v></c><c><v>2</v></c></row>");
    assertThat(LayoutsTest.formatInstance(Samples.read(book, "a.xlsx")))
        .isEqualTo("(Ann) [a, b] [[1, 2]]");
  }

  @Test
  @Timeout(20)
  void readsManyArrayFormulas() throws IOException {
    StringBuilder sheet = new StringBuilder(HEADER);
    for (int index = 2; index < 40_002; index++) {
      String formula =
          "<c r='B" + index + "'><f t='array' ref='B" + index + "'>1+1</f><v>2</v></c>";
      sheet.append(formatRow(index, formatTextCell("A" + index, "n" + index) + formula));
    }
    assertThat(Samples.read(createWorkbook(sheet.toString()), "a.xlsx").utilities())
        .hasSize(40_000)
        .allMatch(row -> row.total().intValue() == 2);
  }

  private static String formatRow(int number, String cells) {
    return "<row r='" + number + "'>" + cells + "</row>";
  }

  private static String formatTextCell(String address, String text) {
    return "<c r='" + address + "' t='inlineStr'><is><t>" + text + "</t></is></c>";
  }

  private static byte[] createWorkbook(String... sheets) throws IOException {
    return zipParts(createParts(sheets));
  }

  /// Returns the XML parts, by path, of a workbook with the rows in `sheets`; style 1 is a date.
  private static Map<String, String> createParts(String... sheets) {
    Map<String, String> parts = new LinkedHashMap<>();
    parts.put(
        "[Content_Types].xml",
        "<Types><Override PartName='/xl/styles.xml' ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml'/></Types>");
    parts.put(
        "xl/styles.xml",
        "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='m/d/yyyy h:mm:ss'/></numFmts><cellXfs><xf numFmtId='0'/><xf numFmtId='164'/></cellXfs></styleSheet>");
    StringBuilder names = new StringBuilder();
    StringBuilder links = new StringBuilder();
    for (int index = 1; index <= sheets.length; index++) {
      names.append("<sheet name='S%1$d' sheetId='%1$d' r:id='r%1$d'/>".formatted(index));
      links.append("<Relationship Id='r%1$d' Target='s%1$d.xml'/>".formatted(index));
      parts.put(
          "xl/s" + index + ".xml",
          "<worksheet><sheetData>" + sheets[index - 1] + "</sheetData></worksheet>");
    }
    parts.put(
        "xl/workbook.xml",
        "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'><sheets>"
            + names
            + "</sheets></workbook>");
    parts.put("xl/_rels/workbook.xml.rels", "<Relationships>" + links + "</Relationships>");
    return parts;
  }

  private static byte[] zipParts(Map<String, String> parts) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, String> part : parts.entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        zip.write(part.getValue().getBytes(StandardCharsets.UTF_8));
      }
    }
    return bytes.toByteArray();
  }
}
