package org.multifair.instances.internal.io;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.UnsupportedCharsetException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.mozilla.universalchardet.UniversalDetector;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.CancellationToken;
import org.multifair.model.InputException;

/// A named input that can be read from its start any number of times, so that a large file need not
/// stay in memory. It holds the options of one parse, and collects that parse's warnings and
/// ambiguities. Every read polls [CancellationToken#current].
public final class Source {
  private static final int MAX_BYTES_IN_MEMORY = 8 << 20;

  /// Parses a source, or throws an [InputException].
  public interface Parser<T> {
    T parse(Source source) throws IOException;
  }

  private interface IoSupplier<T> {
    T get() throws IOException;
  }

  private final String name;
  private final IoSupplier<InputStream> bytes;
  private final long size;
  private final ReaderOptions options;
  private final Scores scores;
  private final CancellationToken cancellationToken = CancellationToken.current();
  private final List<String> warnings = new ArrayList<>();
  private final Set<String> warningKinds = new HashSet<>();
  private final List<Ambiguity> ambiguities = new ArrayList<>();

  /// The sign of the nonzero costs so far; 0 before the first.
  private int costSign;

  /// Null until the text is first opened.
  private @Nullable Charset charset;

  private Source(String name, IoSupplier<InputStream> bytes, long size, ReaderOptions options) {
    SizeLimit.BYTES.check(size);
    this.name = name;
    this.bytes = bytes;
    this.size = size;
    this.options = options;
    scores = Scores.of(options);
  }

  public static <T> T read(Path file, ReaderOptions options, Parser<T> parser) {
    String name = file.toString();
    return translateErrors(
        name,
        () -> {
          if (Files.isDirectory(file)) {
            throw new InputException(name, "this is a directory, not a file");
          }
          if (Files.isRegularFile(file)) {
            return parser.parse(
                new Source(name, () -> Files.newInputStream(file), Files.size(file), options));
          }
          try (InputStream pipe = Files.newInputStream(file)) {
            return read(pipe, name, options, parser);
          }
        });
  }

  public static <T> T read(InputStream in, String name, ReaderOptions options, Parser<T> parser) {
    return translateErrors(
        name,
        () -> {
          InputStream stream = makeCancellable(in, CancellationToken.current());
          byte[] head = stream.readNBytes(MAX_BYTES_IN_MEMORY);
          if (head.length < MAX_BYTES_IN_MEMORY) {
            return parser.parse(
                new Source(name, () -> new ByteArrayInputStream(head), head.length, options));
          }
          Path copy = Files.createTempFile("multifair", ".input");
          try {
            long size = spool(head, stream, copy);
            return parser.parse(new Source(name, () -> Files.newInputStream(copy), size, options));
          } finally {
            Files.deleteIfExists(copy);
          }
        });
  }

  /// Writes the full `buffer` and then `rest` to `copy`, and returns the size in bytes.
  private static long spool(byte[] buffer, InputStream rest, Path copy) throws IOException {
    long size = 0;
    try (OutputStream out = Files.newOutputStream(copy)) {
      for (int count = buffer.length; count >= 0; count = rest.read(buffer)) {
        size += count;
        SizeLimit.BYTES.check(size);
        out.write(buffer, 0, count);
      }
    }
    return size;
  }

  private static <T> T translateErrors(String name, IoSupplier<T> action) {
    try {
      return action.get();
    } catch (NoSuchFileException _) {
      throw new InputException(name, "no such file");
    } catch (AccessDeniedException _) {
      throw new InputException(name, "permission denied");
    } catch (IOException | UncheckedIOException e) {
      throw new InputException(name, "cannot be read: " + MessageFormatter.getErrorMessage(e));
    } catch (InputException e) {
      throw e.withSource(name, "");
    } catch (OutOfMemoryError _) {
      throw new InputException(
          name,
          "too large for Java's %d MB of memory; give it more with -Xmx"
              .formatted(Runtime.getRuntime().maxMemory() >> 20));
    }
  }

  /// Returns `in` wrapped so that each block read polls `token`.
  public static InputStream makeCancellable(InputStream in, CancellationToken token) {
    return new FilterInputStream(in) {
      @Override
      public int read(byte[] buffer, int offset, int length) throws IOException {
        token.throwIfCancelled();
        return super.read(buffer, offset, length);
      }
    };
  }

  /// Returns the same input for a further parse, with `addedOptions` and no warnings yet.
  public Source withOptions(ReaderOptions addedOptions) {
    Source copy = new Source(name, bytes, size, options.withAll(addedOptions));
    copy.charset = charset;
    return copy;
  }

  public InputStream openBytes() throws IOException {
    return makeCancellable(bytes.get(), cancellationToken);
  }

  /// Opens the decoded text, without any byte-order mark.
  public BufferedReader openText() throws IOException {
    Charset encoding = getCharset();
    BufferedReader text =
        new BufferedReader(
            new FilterReader(new InputStreamReader(openBytes(), encoding.newDecoder())) {
              @Override
              public int read(char[] buffer, int offset, int length) throws IOException {
                try {
                  return super.read(buffer, offset, length);
                } catch (CharacterCodingException _) {
                  throw createEncodingError("it is not valid " + encoding);
                }
              }
            });
    do {
      text.mark(1);
    } while (text.read() == '\uFEFF');
    text.reset();
    return text;
  }

  private Charset getCharset() throws IOException {
    if (charset == null) {
      String encoding = options.get(ReaderOption.ENCODING);
      try (InputStream in = openBytes()) {
        // The detector returns null for a text with no letters but ASCII ones, such as
        // "1\u00a0000".
        charset =
            Charset.forName(
                encoding != null
                    ? encoding
                    : Objects.toString(UniversalDetector.detectCharset(in), "windows-1252"));
      } catch (UnsupportedCharsetException e) {
        throw createEncodingError("Java cannot decode " + e.getCharsetName());
      }
    }
    return charset;
  }

  /// Returns the encoding of text that has been opened, unless it is ASCII or a Unicode encoding.
  public Optional<String> getLegacyEncoding() {
    return Optional.ofNullable(charset)
        .map(Charset::name)
        .filter(encoding -> !encoding.matches("US-ASCII|UTF-.*"));
  }

  private InputException createEncodingError(String reason) {
    return createError(
        "",
        "cannot decode the text: %s; save it as UTF-8, or name its encoding with --encoding"
            .formatted(reason));
  }

  /// Returns up to `length` characters after any leading white space.
  public String readHead(int length) throws IOException {
    char[] head = new char[(int) Math.min(length, size)];
    int charCount = 0;
    try (BufferedReader text = openText()) {
      do {
        text.mark(1);
      } while (Character.isWhitespace(text.read()));
      text.reset();
      for (int count = 0; count >= 0 && charCount < head.length; charCount += Math.max(count, 0)) {
        count = text.read(head, charCount, head.length - charCount);
      }
    }
    String start = new String(head, 0, charCount);
    if (start.indexOf(0) >= 0) {
      throw createEncodingError("it contains zero bytes");
    }
    return start;
  }

  /// Returns the first four bytes in hexadecimal, which identify a binary format.
  public String readSignature() throws IOException {
    try (InputStream in = openBytes()) {
      return HexFormat.of().formatHex(in.readNBytes(4));
    }
  }

  /// Returns whether this is a zip archive, as a workbook is.
  public boolean isZip() throws IOException {
    return readSignature().equals("504b0304");
  }

  public ReaderOptions getOptions() {
    return options;
  }

  /// Returns the rule of `--scores`, or else Borda's.
  public Scores getScores() {
    return scores;
  }

  public CancellationToken getCancellationToken() {
    return cancellationToken;
  }

  public String getName() {
    return name;
  }

  /// Returns the size in bytes.
  public long getSize() {
    return size;
  }

  /// Returns the name's extension in lower case, or all of a name that has none.
  public String getExtension() {
    return name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
  }

  public InputException createError(String location, String reason) {
    return new InputException(name, location, reason);
  }

  /// Records an ambiguity past which the parse continues, with the first of `alternatives`.
  public void addAmbiguity(String reason, List<ReaderOptions> alternatives) {
    ambiguities.add(new Ambiguity(reason, alternatives));
  }

  /// Records the options that may fix the error which the caller is about to throw.
  public void addRepairs(List<ReaderOptions> repairs) {
    if (!repairs.isEmpty()) {
      addAmbiguity("", repairs);
    }
  }

  /// Records the nonzero `sign` of a cost, and returns whether all earlier costs have it too.
  boolean recordCostSign(int sign) {
    costSign = costSign == 0 ? sign : costSign;
    return costSign == sign;
  }

  public List<Ambiguity> getAmbiguities() {
    return List.copyOf(ambiguities);
  }

  public void warn(String message) {
    warnings.add(name + ": " + message);
  }

  /// Warns of only the first occurrence of each `kind`.
  public void warnOnce(String kind, Supplier<String> message) {
    if (warningKinds.add(kind)) {
      warn(message.get());
    }
  }

  public List<String> getWarnings() {
    return List.copyOf(warnings);
  }
}
