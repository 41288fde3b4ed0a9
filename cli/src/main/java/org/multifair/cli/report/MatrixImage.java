package org.multifair.cli.report;

import java.awt.image.BufferedImage;
import java.awt.image.IndexColorModel;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.List;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/// Draws a matrix as a PNG. Where several cells share a pixel, the highest palette index wins.
final class MatrixImage {
  private final int rowCount;
  private final int columnCount;
  private final BufferedImage image;

  /// @param maxPixels the maximum width and height of the image
  /// @param palette RGB colors in ascending order of priority
  MatrixImage(int rowCount, int columnCount, int maxPixels, List<Integer> palette) {
    this.rowCount = rowCount;
    this.columnCount = columnCount;
    int[] colors = palette.stream().mapToInt(Integer::intValue).toArray();
    image =
        new BufferedImage(
            Math.min(columnCount, maxPixels),
            Math.min(rowCount, maxPixels),
            BufferedImage.TYPE_BYTE_INDEXED,
            new IndexColorModel(8, colors.length, colors, 0, false, -1, 0));
  }

  void paintCell(int row, int column, int colorIndex) {
    int x = (int) ((long) column * image.getWidth() / columnCount);
    int y = (int) ((long) row * image.getHeight() / rowCount);
    if (colorIndex > image.getRaster().getSample(x, y, 0)) {
      image.getRaster().setSample(x, y, 0, colorIndex);
    }
  }

  /// Returns the SVG elements that show the image at `width` by `height`, with a border.
  String toSvg(int width, int height) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
      ImageIO.write(image, "png", out);
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
    return """
    <image width="%s" height="%s" preserveAspectRatio="none" href="data:image/png;base64,%s"/>
    <rect class="frame" width="%s" height="%s"/>
    """
        .formatted(
            width, height, Base64.getEncoder().encodeToString(bytes.toByteArray()), width, height);
  }
}
