package org.multifair.instances.internal.table.cells;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;

/// A workbook's zip archive. Names in its XML go without namespaces, which differ by edition.
final class Archive implements Closeable {
  /// Called at the start of each element, and may read on to that element's end.
  interface Visitor {
    void visit(String element, XMLStreamReader xml) throws XMLStreamException;
  }

  private final Source source;
  private final ZipFile zip;
  private final List<ZipArchiveEntry> parts;

  Archive(Source source) throws IOException {
    this.source = source;
    try (InputStream in = source.openBytes()) {
      zip =
          ZipFile.builder()
              .setSeekableByteChannel(new SeekableInMemoryByteChannel(in.readAllBytes()))
              .get();
    }
    parts = Collections.list(zip.getEntries());
  }

  /// Throws unless this is a workbook whose unpacked size is within [SizeLimit#BYTES].
  void validate() throws IOException {
    if (parts.stream().anyMatch(part -> part.getName().endsWith(".npy"))) {
      throw source.createError(
          "",
          "this is a NumPy archive; "
              + MessageFormatter.formatNumpyAdvice("numpy.load(FILE)[NAME]"));
    }
    if (zip.getEntry("[Content_Types].xml") == null) {
      throw source.createError(
          "",
          "this is an archive, or a workbook other than .xlsx; unpack it, or open the sheet and save it as CSV");
    }
    // The sizes that an archive states need not be true.
    long size = 0;
    byte[] buffer = new byte[1 << 16];
    for (ZipArchiveEntry part : parts) {
      try (InputStream in = openPart(part)) {
        for (int count = 0; count >= 0; count = in.read(buffer)) {
          size += count;
          if (size > SizeLimit.BYTES.max) {
            throw source.createError("", "unpacked, it is " + SizeLimit.BYTES.formatViolation());
          }
        }
      }
    }
  }

  private InputStream openPart(ZipArchiveEntry part) throws IOException {
    return Source.makeCancellable(zip.getInputStream(part), source.getCancellationToken());
  }

  boolean hasPart(String path) {
    return parts.stream().anyMatch(part -> part.getName().equalsIgnoreCase(path));
  }

  void visitPart(String path, Visitor visitor) throws IOException, XMLStreamException {
    ZipArchiveEntry entry =
        parts.stream()
            .filter(part -> part.getName().equalsIgnoreCase(path))
            .findFirst()
            .orElseThrow(() -> new IOException(path + " is missing"));
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    // A workbook has no use for entities, which could expand without end or read other files.
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    // Since JDK 24 these limits are 100,000, and they count each &quot; and &amp; in the cells.
    factory.setProperty("jdk.xml.maxGeneralEntitySizeLimit", 0);
    factory.setProperty("jdk.xml.totalEntitySizeLimit", 0);
    try (InputStream in = openPart(entry)) {
      XMLStreamReader xml = factory.createXMLStreamReader(in);
      while (xml.hasNext()) {
        if (xml.next() == XMLStreamReader.START_ELEMENT) {
          visitor.visit(xml.getLocalName(), xml);
        }
      }
    }
  }

  /// Returns the attribute `name`, or an empty string if it is absent.
  static String getAttribute(XMLStreamReader xml, String name) {
    return Objects.requireNonNullElse(xml.getAttributeValue(null, name), "");
  }

  static int getIntAttribute(XMLStreamReader xml, String name, int defaultValue) {
    String value = getAttribute(xml, name).strip();
    return value.isEmpty() ? defaultValue : Integer.parseInt(value);
  }

  static boolean isAttributeTrue(XMLStreamReader xml, String name) {
    String value = getAttribute(xml, name);
    return value.equals("1") || value.equals("true");
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }
}
