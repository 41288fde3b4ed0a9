package org.multifair.cli;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathExpressionException;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.Document;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;

/// A parsed HTML page or SVG picture, which must be well-formed XML.
record XmlDocument(Document document) {
  static XmlDocument parse(String text) {
    try {
      InputSource source = new InputSource(new StringReader(text));
      return new XmlDocument(
          DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(source));
    } catch (IOException | ParserConfigurationException | SAXException error) {
      throw new AssertionError(error);
    }
  }

  static XmlDocument parse(Path file) throws IOException {
    return parse(Files.readString(file));
  }

  /// Returns the text content of each node that matches `xpath`.
  List<String> selectTexts(String xpath) {
    try {
      NodeList nodes =
          (NodeList)
              XPathFactory.newInstance()
                  .newXPath()
                  .evaluate(xpath, document, XPathConstants.NODESET);
      return IntStream.range(0, nodes.getLength())
          .mapToObj(index -> nodes.item(index).getTextContent())
          .toList();
    } catch (XPathExpressionException error) {
      throw new AssertionError(error);
    }
  }
}
