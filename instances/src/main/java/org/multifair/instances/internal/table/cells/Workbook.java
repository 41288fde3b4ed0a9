package org.multifair.instances.internal.table.cells;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.InputException;

/// Reads the selected sheet of an .xlsx workbook, with the strings and styles that it refers to.
final class Workbook {
  private record SheetEntry(String name, String relationshipId, boolean isVisible) {}

  private final Source source;
  private final Archive archive;
  private final CellStyles styles;
  private final List<String> strings = new ArrayList<>();
  private final List<SheetEntry> tabs = new ArrayList<>();

  /// The parts' paths, by the id of a link and by the last word of its type.
  private final Map<String, String> paths = new HashMap<>();

  private boolean needsRecalculation;
  private long characterCount;

  private Workbook(Source source, Archive archive) {
    this.source = source;
    this.archive = archive;
    styles = new CellStyles(source.getOptions());
  }

  static Worksheet read(Source source) {
    try (Archive archive = new Archive(source)) {
      archive.validate();
      Workbook book = new Workbook(source, archive);
      book.readSharedParts();
      return book.readSelectedSheet();
    } catch (InputException | CancellationException e) {
      throw e;
    } catch (IOException | XMLStreamException | RuntimeException cause) {
      throw source.createError(
          "", "this workbook or archive cannot be read; open the sheet and save it as CSV");
    }
  }

  private void readSharedParts() throws IOException, XMLStreamException {
    readRelationships("", "");
    String main = paths.getOrDefault("officeDocument", "xl/workbook.xml");
    String directory = main.substring(0, main.lastIndexOf('/') + 1);
    readRelationships(directory, main.substring(directory.length()));
    archive.visitPart(main, this::visitWorkbookElement);
    String stylesPath = paths.getOrDefault("styles", directory + "styles.xml");
    if (archive.hasPart(stylesPath)) {
      archive.visitPart(stylesPath, styles::visitElement);
    }
    String stringsPath = paths.getOrDefault("sharedStrings", directory + "sharedStrings.xml");
    if (archive.hasPart(stringsPath)) {
      archive.visitPart(stringsPath, this::visitStringElement);
    }
  }

  /// Adds a shared string. Each occurs in some cell, so the size limits on cells apply.
  private void visitStringElement(String element, XMLStreamReader xml) throws XMLStreamException {
    if (element.equals("si")) {
      String text = StoredText.read(xml, true).text();
      strings.add(text);
      characterCount += text.length();
      if (strings.size() > SizeLimit.CELLS.max || characterCount > SizeLimit.SHEET_TEXT.max) {
        SizeLimit limit =
            strings.size() > SizeLimit.CELLS.max ? SizeLimit.CELLS : SizeLimit.SHEET_TEXT;
        throw source.createError("", "its texts are " + limit.formatViolation());
      }
    }
  }

  private void readRelationships(String directory, String part)
      throws IOException, XMLStreamException {
    String links = directory + "_rels/" + part + ".rels";
    if (archive.hasPart(links)) {
      archive.visitPart(
          links,
          (element, xml) -> {
            // An external target is a URL, and no part of the archive.
            String target =
                Archive.getAttribute(xml, "TargetMode").equals("External")
                    ? ""
                    : Archive.getAttribute(xml, "Target");
            String path =
                Path.of(target.startsWith("/") ? target.substring(1) : directory + target)
                    .normalize()
                    .toString()
                    .replace('\\', '/');
            String type = Archive.getAttribute(xml, "Type");
            paths.put(Archive.getAttribute(xml, "Id"), path);
            paths.put(type.substring(type.lastIndexOf('/') + 1), path);
          });
    }
  }

  private void visitWorkbookElement(String element, XMLStreamReader xml) {
    if (element.equals("sheet")) {
      boolean visible = List.of("", "visible").contains(Archive.getAttribute(xml, "state"));
      tabs.add(
          new SheetEntry(
              Archive.getAttribute(xml, "name"), Archive.getAttribute(xml, "id"), visible));
    } else if (element.equals("workbookPr") && Archive.isAttributeTrue(xml, "date1904")) {
      styles.use1904Epoch();
    } else if (element.equals("calcPr")) {
      needsRecalculation =
          Archive.isAttributeTrue(xml, "fullCalcOnLoad")
              || Archive.getAttribute(xml, "calcOnSave").matches("0|false");
    }
  }

  /// Reads the sheet that `--sheet` names, or else the first visible one with content.
  private Worksheet readSelectedSheet() throws IOException, XMLStreamException {
    List<String> names = tabs.stream().map(SheetEntry::name).toList();
    String sheetSelector = source.getOptions().get(ReaderOption.SHEET);
    if (sheetSelector != null) {
      int index =
          names.contains(sheetSelector) || !sheetSelector.matches("\\d{1,4}")
              ? names.indexOf(sheetSelector)
              : Integer.parseInt(sheetSelector) - 1;
      if (index < 0 || index >= names.size()) {
        throw source.createError(
            "--sheet",
            "no sheet is called "
                + MessageFormatter.quote(sheetSelector)
                + MessageFormatter.formatSuggestion(sheetSelector, names));
      }
      return readSheet(tabs.get(index));
    }
    List<SheetEntry> visible = tabs.stream().filter(SheetEntry::isVisible).toList();
    for (int index = 0; index < visible.size(); index++) {
      Worksheet sheet = readSheet(visible.get(index));
      if (!sheet.getRows().isEmpty()) {
        if (index + 1 < visible.size()) {
          source.addAmbiguity(
              "the workbook has several sheets",
              visible.stream()
                  .skip(index)
                  .map(tab -> ReaderOptions.of(ReaderOption.SHEET, tab.name()))
                  .toList());
        }
        return sheet;
      }
    }
    throw source.createError("", "the table is empty");
  }

  private Worksheet readSheet(SheetEntry tab) throws IOException, XMLStreamException {
    Worksheet sheet = new Worksheet(source, tab.name(), strings, styles, needsRecalculation);
    archive.visitPart(paths.getOrDefault(tab.relationshipId(), ""), sheet::visitElement);
    sheet.checkArea();
    return sheet;
  }
}
