package org.multifair.model;

/// A syntax error in a notion's text. The message has three lines: advice, the text and a caret.
public final class DefinitionException extends InputException {
  private static final long serialVersionUID = 1;

  /// The maximum number of characters shown on each side of the caret.
  private static final int CONTEXT_LENGTH = 70;

  /// Reports an error at a zero-based `column` of `sourceLine`, with `advice` on correcting it.
  public DefinitionException(String sourceLine, int lineNumber, int column, String advice) {
    super(
        "line %s, column %s: %s\n%s"
            .formatted(lineNumber, column + 1, advice, formatExcerpt(sourceLine, column)));
  }

  /// Prefixes the message of `cause` with `source`, the file or option that holds the text.
  public DefinitionException(String source, DefinitionException cause) {
    super(source + ": " + cause.getMessage(), cause);
  }

  private static String formatExcerpt(String sourceLine, int column) {
    String line = sourceLine.replace('\t', ' ');
    int startColumn = Math.max(0, column - CONTEXT_LENGTH);
    int endColumn = Math.min(line.length(), column + CONTEXT_LENGTH);
    String before = "  " + (startColumn > 0 ? "..." : "") + line.substring(startColumn, column);
    String after = line.substring(column, endColumn) + (endColumn < line.length() ? "..." : "");
    return before + after + "\n" + " ".repeat(before.length()) + "^";
  }
}
