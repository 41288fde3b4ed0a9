package org.multifair.instances;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.multifair.instances.Samples.CSV;
import static org.multifair.instances.Samples.READER;
import static org.multifair.instances.Samples.assertRejected;
import static org.multifair.instances.Samples.collectWarnings;
import static org.multifair.instances.Samples.formatRows;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.multifair.model.Instance;

class TableTest {
  private static final Instance EXPECTED = READER.parse(Samples.JSON);

  static Stream<String> provideCsvVariants() {
    String european = CSV.replace(',', ';').replace('.', ',');
    return Stream.of(
        CSV,
        european,
        "sep=;\n" + european,
        "Needs, by city\nSpring, draft\n\n" + european,
        CSV.replace(',', '\t'),
        CSV.replace(',', '\t').replace('.', ','),
        CSV.replace(",", ",\t"),
        CSV.replace("\n", "\r\n"),
        CSV.replace("\n", "\r"),
        CSV.replace("\n", ",,\n,,,,,,,\n \n"),
        CSV.replaceAll("(?m)^", ","),
        CSV.replace(",", " ,\u00a0"),
        CSV.replaceAll("([^,\n]+)", " \"$1\" "),
        CSV.replace("0.5", "\"0,5\""),
        CSV.replace("0.5", "50%"),
        CSV.replace("weight", "WEIGHT"),
        CSV.replace("North,L", ",L").replace("North,A", ",A"),
        CSV.replace("North,,3,,,\n", "") + "North,,3,,,\n",
        "Needs,,,,,\n,,,,,\n" + CSV,
        "Exported:,2024-03-01\nRows:,4\n" + CSV,
        "Place,,,Food,,Other\n" + CSV,
        CSV + "# a remark\nTotal,,,4,26/21,5.5\n");
  }

  @ParameterizedTest
  @MethodSource("provideCsvVariants")
  void readsCsvVariants(String text) {
    assertThat(READER.parse(text)).isEqualTo(EXPECTED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16", "windows-1252", "x-UTF-16LE-BOM", "x-UTF-32LE-BOM"})
  void detectsEncodingRegardlessOfExtension(String charset) throws IOException {
    assertThat(Samples.read(CSV.getBytes(charset), "table.json")).isEqualTo(EXPECTED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "windows-1252", "x-UTF-16LE-BOM"})
  void detectsTheEncodingOfAShortFile(String charset) throws IOException {
    byte[] bytes = "nom;thé;café\nZoé;3;1\nNoël;2;5\n".getBytes(charset);
    assertThat(LayoutsTest.formatInstance(Samples.read(bytes, "a.csv")))
        .isEqualTo("(Zoé, Noël) [thé, café] [[3, 1], [2, 5]]");
  }

  @Test
  void appliesEncodingOptionAndRejectsUnreadableFiles() {
    Charset cyrillic = Charset.forName("windows-1251");
    InputStream in = new ByteArrayInputStream("name,чай\nAnn,1".getBytes(cyrillic));
    assertThat(READER.withOptions("--encoding", cyrillic.toString()).read(in, "-").items())
        .containsExactly("чай");
    assertThatThrownBy(() -> Samples.read(new byte[] {'P', 'K', 3, 4, 0}, "a.xlsx"))
        .hasMessageContaining("save it as CSV");
    assertThatThrownBy(
            () -> Samples.read("name,a\nAnn,1".getBytes(StandardCharsets.UTF_16LE), "a.csv"))
        .hasMessageContaining("--encoding");
    InputStream invalid =
        new ByteArrayInputStream("name,thé".getBytes(StandardCharsets.ISO_8859_1));
    assertThatThrownBy(() -> READER.withOptions("--encoding", "UTF-8").read(invalid, "-"))
        .hasMessageContaining("not valid UTF-8");
    assertThatThrownBy(() -> READER.read(Path.of("absent.csv")))
        .hasMessage("absent.csv: no such file");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0.5 | -1 | row 3, column 6 ("soap"): the number "-1" is negative
          3/2 | 0 | row 4, column 3 ("weight"): a weight must be positive
          1,,4 | 1,4 | row 4: this row has 5 cells, but the header has 6
          1,,4 | 1,,4,7 | row 4: this row has 7 cells
          0.5 | tbd | row 3, column 6 ("soap"): "tbd" is not a number
          Arras | 62 | --levels region,city
          milk | rice | row 1, column 5: item "rice" is listed twice
          milk | '' | row 1, column 5: this column holds utilities, but names no item
          North,, | north,, | row 2: "north" has a weight but no children; did you mean "North"?
          Arras | Lille | row 4: "Lille" already has row 3
          North,,3,,, | North,,3,1,, | row 2: "North" has children
          Arras | "Arras | row 4: unterminated quote
          Orléans | '' | row 5, column 1 ("region"): this row has no name
          """)
  void reportsErrorLocationAndCause(String original, String replacement, String message) {
    assertRejected(CSV.replace(original, replacement), message);
  }

  @Test
  void resolvesOrRejectsAmbiguousDecimalMarks() {
    String table = "name;a;b\nAnn;1,000;2\n";
    assertRejected(table, "row 2, column 2", "ambiguous", "--decimal");
    assertRejected(table.replace(',', '.'), "ambiguous");
    assertRejected("name,a\nAnn,\"1,000\"", "ambiguous");
    assertThat(formatRows(READER.withOptions("--decimal", ".").parse(table)))
        .isEqualTo("[[1000, 2]]");
    assertThat(formatRows(READER.withOptions("--decimal", ",").parse(table))).isEqualTo("[[1, 2]]");
    assertThat(formatRows(READER.parse("name;a;b;c\nAnn;1,250;0,5;1.000")))
        .isEqualTo("[[5/4, 1/2, 1000]]");
    assertThat(formatRows(READER.parse("name;a;b\nAnn;1 000,5;1.000.000")))
        .isEqualTo("[[2001/2, 1000000]]");
    assertThat(formatRows(READER.parse("name,a\nAnn,1.250"))).isEqualTo("[[5/4]]");
    assertRejected(
        READER.withOptions("--decimal", ","),
        "name;a\nAnn;0.5",
        "not a number with --decimal comma");
  }

  @Test
  void numericLevelsRequireLevelsOption() {
    String table = "school,year,tea\nArts,1,5\nArts,2,6\n";
    assertRejected(table, "--levels school,year");
    assertThat(READER.withOptions("--levels", "school,Year").parse(table))
        .hasToString("root:2(Arts:2(1:1, 2:1)) [[5], [6]]");
    assertRejected(READER.withOptions("--levels", "yaer"), table, "did you mean \"year\"");
    assertRejected("id,tea\n7,5\n", "--levels id", "--ignore none");
    assertRejected("ward,weight,tea\n7,1,5\n", "--levels ward");
    assertThat(formatRows(READER.withOptions("--levels", "none").parse("id,tea\n7,5\n")))
        .isEqualTo("[[7, 5]]");
    assertThat(READER.parse(",tea\n0,5\n1,6\n")).hasToString("root:2(0:1, 1:1) [[5], [6]]");
  }

  @Test
  void trailingTextColumnsRequireAnOptionUnlessRemarks() {
    String table = "name,tea,arrival\nAnn,1,late\n";
    assertRejected(table, "row 2, column 3", "--ignore arrival");
    assertThat(READER.parse(table.replace("arrival", "Notes")).items()).containsExactly("tea");
    String reversed = "tea,city,region\n1,Lille,North\n";
    assertRejected(reversed, "do not come first", "--levels");
    assertThat(READER.withOptions("--levels", "region,city").parse(reversed))
        .hasToString("root:1(North:1(Lille:1)) [[1]]");
    assertThat(READER.withOptions("--ignore", "arrival").parse(table).items())
        .containsExactly("tea");
  }

  @Test
  void blankLevelInheritsOnlyUnderSameParent() {
    assertThat(READER.parse("a,b,c,g\nN,X,p,1\n,,q,1\n,Y,r,1\nS,,s,1\n,,t,1\n").hierarchy())
        .hasToString("root:5(N:3(X:2(p:1, q:1), Y:1(r:1)), S:2(s:1, t:1))");
  }

  @Test
  void numericFirstRowRequiresHeaderOption() {
    String table = "Ann,8,7\nBob,1,2\n";
    assertRejected(table, "--header 1", "--header none");
    assertThat(READER.withOptions("--header", "0").parse(table))
        .hasToString("root:2(Ann:1, Bob:1) [[8, 7], [1, 2]]");
    assertThat(READER.withOptions("--header", "1").parse(table).items()).containsExactly("8", "7");
    assertThat(READER.parse("name,101,102\nBob,1,2\n").items()).containsExactly("101", "102");
  }

  @Test
  void rejectsLikelyTypos() {
    assertThat(collectWarnings(READER, CSV)).isEmpty();
    assertRejected(CSV.replace("North,A", "north,A"), "two groups");
    assertRejected(CSV.replace("North,,", "Nort,,"), "\"Nort\" has neither children nor utilities");
    assertRejected(CSV + "Total,,,1,1,1", "its numbers do not agree");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "5 0 2\n1 1 1",
        "# from numpy\n 5.0e0   0  2 \n1 1 1\n",
        "5,,2\n1,1,1",
        "5;0;2,0\n1;1;1",
        "5\t\t2\n1\t1\t1",
        "2 3\n5 0 2\n1 1 1",
        "2 3\r\n\r\n  5\t  0\t  2\r\n  1\t  1\t  1\r\n\r\n1 1 1",
        "2,3\n5,0,2\n1,1,1\n1,1,1"
      })
  void readsMatrices(String text) {
    assertThat(READER.parse(text)).hasToString("root:2(a1:1, a2:1) [[5, 0, 2], [1, 1, 1]]");
  }

  @Test
  void distinguishesSizeLineFromAgent() {
    assertThat(formatRows(READER.parse("2 3\n4 5\n6 7"))).isEqualTo("[[2, 3], [4, 5], [6, 7]]");
    assertRejected("2 2\n4 5\n6 7\n1 1", "[--header none --ignore-rows 1 --copies-from 4]");
    assertThat(formatRows(READER.parse("2 2\n\n4 5\n6 7\n\n1 1"))).isEqualTo("[[4, 5], [6, 7]]");
    assertRejected("1 3\n1 2 3\n1 2.5 1", "row 3", "a whole number of goods");
    assertRejected("4 3\n1 2 3", "declares 4 rows");
    assertRejected("1 2 3\n1 2", "row 2", "2 cells");
  }
}
