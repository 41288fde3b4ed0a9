package org.multifair.cli.report.pictures;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.multifair.cli.text.Labels;

/// A layered drawing of a tree without overlaps, computed in linear time: each subtree gets its own
/// band, and each level its own row. Lengths are in pixels, from the top left corner.
///
/// @param isSideways whether the root is at the left instead of the top
public record TreeLayout(List<PlacedBox> boxes, boolean isSideways, int width, int height) {
  static final int FONT_SIZE = 12;
  static final int LINE_HEIGHT = 15;
  static final int PADDING = 6;

  private static final int SIBLING_GAP = 10;
  private static final int LEVEL_GAP = 32;
  private static final int PAGE_WIDTH = 1300;

  /// A box with its top left corner and its size.
  public record PlacedBox(NodeBox box, int x, int y, int width, int height) {
    int getCenterX() {
      return x + width / 2;
    }

    int getCenterY() {
      return y + height / 2;
    }
  }

  /// Lays out `boxes` top-down, or sideways if top-down is wider than both a page and that layout.
  ///
  /// @param toPrintedText maps a line to the text that is actually drawn, to measure it
  public static TreeLayout computeLayout(List<NodeBox> boxes, UnaryOperator<String> toPrintedText) {
    int[] widths =
        boxes.stream()
            .mapToInt(box -> computeBoxWidth(box.lines().stream().map(toPrintedText).toList()))
            .toArray();
    TreeLayout topDown = arrangeBoxes(boxes, widths, false);
    if (topDown.width <= PAGE_WIDTH) {
      return topDown;
    }
    TreeLayout sideways = arrangeBoxes(boxes, widths, true);
    return sideways.width < topDown.width ? sideways : topDown;
  }

  private static TreeLayout arrangeBoxes(List<NodeBox> boxes, int[] widths, boolean isSideways) {
    int[] heights =
        boxes.stream().mapToInt(box -> box.lines().size() * LINE_HEIGHT + 2 * PADDING).toArray();
    int[] levelOffsets = computeLevelOffsets(boxes, isSideways ? widths : heights);
    int[] bandOffsets = computeBandOffsets(boxes, isSideways ? heights : widths);
    List<PlacedBox> placed = new ArrayList<>();
    int width = 0;
    int height = 0;
    for (int index = 0; index < boxes.size(); index++) {
      int x = isSideways ? levelOffsets[index] : bandOffsets[index];
      int y = isSideways ? bandOffsets[index] : levelOffsets[index];
      placed.add(new PlacedBox(boxes.get(index), x, y, widths[index], heights[index]));
      width = Math.max(width, x + widths[index]);
      height = Math.max(height, y + heights[index]);
    }
    return new TreeLayout(placed, isSideways, width, height);
  }

  private static int computeBoxWidth(List<String> lines) {
    int nameWidth = Labels.estimateWidth(lines.getFirst(), FONT_SIZE * 1.13);
    int maxLineWidth =
        lines.stream().mapToInt(line -> Labels.estimateWidth(line, FONT_SIZE)).max().orElse(0);
    return (Math.max(nameWidth, maxLineWidth) / 2 + PADDING + 2) * 2;
  }

  /// Returns each box's offset along the depth axis, given the boxes' `sizes` on that axis.
  private static int[] computeLevelOffsets(List<NodeBox> boxes, int[] sizes) {
    int[] levels = new int[sizes.length];
    int[] starts = new int[sizes.length + 1];
    for (int index = 0; index < sizes.length; index++) {
      levels[index] = index == 0 ? 0 : levels[boxes.get(index).parentIndex()] + 1;
      starts[levels[index] + 1] = Math.max(starts[levels[index] + 1], sizes[index] + LEVEL_GAP);
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    return Arrays.stream(levels).map(level -> starts[level]).toArray();
  }

  /// Returns each box's offset along the breadth axis, given the boxes' `sizes` on that axis. A box
  /// is centered between its first and last child, as far as its band allows.
  private static int[] computeBandOffsets(List<NodeBox> boxes, int[] sizes) {
    int boxCount = sizes.length;
    int[] childrenSizes = new int[boxCount];
    int[] bandSizes = new int[boxCount];
    for (int index = boxCount - 1; index >= 0; index--) {
      bandSizes[index] = Math.max(sizes[index] + SIBLING_GAP, childrenSizes[index]);
      if (index > 0) {
        childrenSizes[boxes.get(index).parentIndex()] += bandSizes[index];
      }
    }
    int[] bandStarts = new int[boxCount];
    int[] nextChildStarts = new int[boxCount];
    int[] lastChild = new int[boxCount];
    for (int index = 0; index < boxCount; index++) {
      if (index > 0) {
        int parent = boxes.get(index).parentIndex();
        bandStarts[index] = nextChildStarts[parent];
        nextChildStarts[parent] += bandSizes[index];
        lastChild[parent] = index;
      }
      nextChildStarts[index] = bandStarts[index] + (bandSizes[index] - childrenSizes[index]) / 2;
    }
    int[] offsets = new int[boxCount];
    for (int index = boxCount - 1; index >= 0; index--) {
      int lastChildIndex = lastChild[index];
      int center =
          lastChildIndex == 0
              ? 0
              : (offsets[index + 1]
                      + sizes[index + 1] / 2
                      + offsets[lastChildIndex]
                      + sizes[lastChildIndex] / 2)
                  / 2;
      int maxOffset = bandStarts[index] + bandSizes[index] - SIBLING_GAP - sizes[index];
      offsets[index] = Math.clamp(center - sizes[index] / 2, bandStarts[index], maxOffset);
    }
    return offsets;
  }

  /// Returns the polyline from the parent of `child` to `child`, as the x and y of four points.
  int[] computeEdgePoints(PlacedBox child) {
    PlacedBox parent = boxes.get(child.box.parentIndex());
    if (isSideways) {
      int bend = child.x - LEVEL_GAP / 2;
      int parentCenter = parent.getCenterY();
      int childCenter = child.getCenterY();
      return new int[] {
        parent.x + parent.width,
        parentCenter,
        bend,
        parentCenter,
        bend,
        childCenter,
        child.x,
        childCenter
      };
    }
    int bend = child.y - LEVEL_GAP / 2;
    int parentCenter = parent.getCenterX();
    int childCenter = child.getCenterX();
    return new int[] {
      parentCenter,
      parent.y + parent.height,
      parentCenter,
      bend,
      childCenter,
      bend,
      childCenter,
      child.y
    };
  }
}
