package org.multifair.instances;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.internal.io.ChildList;
import org.multifair.instances.internal.io.Numbers;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.InputException;
import org.multifair.model.Node;

/// Parses Newick notation, where a branch length is a weight.
final class NewickParser {
  static final String PUNCTUATION = "()[],:;";

  private final String text;
  private final String source;
  private int offset;
  private int nodeCount;

  private NewickParser(String text, String source) {
    this.text = text;
    this.source = source;
  }

  /// Parses `text` into a tree with null for each omitted name or weight.
  static Node parse(String text, String source) {
    if (text.isBlank()) {
      throw new InputException(source, "the tree is empty");
    }
    NewickParser parser = new NewickParser(text, source);
    try {
      Node root = parser.parseTree();
      parser.consumeIf(';');
      if (parser.peek() >= 0) {
        throw parser.createSyntaxError("the end of the tree");
      }
      return root;
    } catch (InputException e) {
      throw e.getSource().isPresent() ? e : parser.createError(parser.offset, e.getMessage());
    }
  }

  private Node parseTree() {
    Deque<ChildList> stack = new ArrayDeque<>();
    while (true) {
      while (consumeIf('(')) {
        stack.push(new ChildList());
        SizeLimit.DEPTH.check(stack.size());
      }
      List<Node> children = List.of();
      while (true) {
        SizeLimit.NODES.check(++nodeCount);
        int start = offset;
        Node node = new Node(readToken(), consumeIf(':') ? parseWeight() : null, children);
        if (stack.isEmpty()) {
          return node;
        }
        stack.element().add(node, cause -> createError(start, cause));
        if (consumeIf(',')) {
          break;
        }
        if (!consumeIf(')')) {
          throw createSyntaxError("\",\" or \")\"");
        }
        children = stack.pop().getNodes();
      }
    }
  }

  private BigFraction parseWeight() {
    int start = offset;
    String number = readToken();
    if (number == null) {
      throw createSyntaxError("a weight");
    }
    try {
      return Numbers.parseWeight(number);
    } catch (InputException e) {
      throw createError(start, MessageFormatter.getErrorMessage(e));
    }
  }

  /// Reads a quoted or unquoted name or number; null if there is none at the offset.
  private @Nullable String readToken() {
    int first = peek();
    int start = offset;
    if (first != '\'' && first != '"') {
      while (offset < text.length() && PUNCTUATION.indexOf(text.charAt(offset)) < 0) {
        offset++;
      }
      return offset == start ? null : text.substring(start, offset).strip();
    }
    String quote = Character.toString(first);
    do {
      offset = text.indexOf(quote, offset + 1) + 1;
      if (offset == 0) {
        throw createError(start, "unterminated quote");
      }
    } while (text.startsWith(quote, offset));
    return text.substring(start + 1, offset - 1).replace(quote + quote, quote);
  }

  /// Consumes the next character if it is `expected`, and returns whether it did.
  private boolean consumeIf(char expected) {
    boolean found = peek() == expected;
    offset += found ? 1 : 0;
    return found;
  }

  /// Returns the next character after white space and comments, or -1 at the end.
  private int peek() {
    for (; offset < text.length(); offset++) {
      if (text.charAt(offset) == '[') {
        int closeIndex = text.indexOf(']', offset);
        if (closeIndex < 0) {
          throw createError(offset, "unterminated comment");
        }
        offset = closeIndex;
      } else if (!Character.isWhitespace(text.charAt(offset))) {
        return text.charAt(offset);
      }
    }
    return -1;
  }

  private InputException createSyntaxError(String expected) {
    String found =
        peek() < 0 ? "the end" : MessageFormatter.quote(text.substring(offset, offset + 1));
    return createError(offset, "expected " + expected + ", found " + found);
  }

  private InputException createError(int position, String cause) {
    long line = text.chars().limit(position).filter(c -> c == '\n').count() + 1;
    int column = position - text.lastIndexOf('\n', position - 1);
    return new InputException(source, "line " + line + ", column " + column, cause);
  }
}
