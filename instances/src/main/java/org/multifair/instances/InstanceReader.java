package org.multifair.instances;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.ReadingResolver.Parsed;
import org.multifair.instances.internal.formats.PrefLibReader;
import org.multifair.instances.internal.io.InstanceBuilder;
import org.multifair.instances.internal.io.Scores;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.internal.json.FairpyxReader;
import org.multifair.instances.internal.json.JsonInstanceReader;
import org.multifair.instances.internal.table.cells.Sheet;
import org.multifair.instances.internal.table.inference.LayoutInference;
import org.multifair.instances.internal.table.layout.DeclaredLayout;
import org.multifair.instances.internal.table.layout.LayoutText;
import org.multifair.instances.internal.table.layout.TableLayout;
import org.multifair.instances.internal.table.reader.TableReader;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.model.CancellationToken;
import org.multifair.model.Direction;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.Limit;

/// Reads instances: multifair's JSON, fairpyx's JSON, CSV, TSV and .xlsx tables, plain and Spliddit
/// matrices, and PrefLib. The contents determine the format. Immutable.
///
/// Invalid input throws an [InputException], and input with several plausible readings its subclass
/// [AmbiguousInputException].
public final class InstanceReader {
  private final ReaderOptions options;

  /// The parsed value of `--tree`. It is kept because the tree's file may be a pipe.
  private final @Nullable TreeOverlay tree;

  private final Consumer<String> warningListener;
  private final Consumer<TableReading> readingListener;
  private final CancellationToken cancellationToken;

  private InstanceReader(
      ReaderOptions options,
      @Nullable TreeOverlay tree,
      Consumer<String> warningListener,
      Consumer<TableReading> readingListener,
      CancellationToken cancellationToken) {
    this.options = options;
    this.tree = tree;
    this.warningListener = warningListener;
    this.readingListener = readingListener;
    this.cancellationToken = cancellationToken;
  }

  /// Returns the reader that has no options, and discards warnings.
  public static InstanceReader standard() {
    return new InstanceReader(ReaderOptions.EMPTY, null, _ -> {}, _ -> {}, CancellationToken.NONE);
  }

  /// Adds options as the command line spells them, such as `"--cells", "ranks"`.
  public InstanceReader withOptions(String... arguments) {
    return withOptions(ReaderOptions.parse(List.of(arguments)));
  }

  /// Adds options, such as those of one reading of an [AmbiguousInputException].
  public InstanceReader withOptions(ReaderOptions addedOptions) {
    ReaderOptions merged = options.withAll(addedOptions);
    // An invalid rule is reported now, and not once for each file.
    Scores _ = Scores.of(addedOptions);
    if (merged.has(ReaderOption.SUM_WEIGHTS) && merged.has(ReaderOption.TREE)) {
      throw new InputException(
          "--sum-weights",
          "it sums over a table's own levels, which --tree replaces; give the weights in the tree");
    }
    if (merged.has(ReaderOption.CHORES) && merged.hasValue(ReaderOption.NEGATIVE, "zero")) {
      throw new InputException(
          "--negative", "zero would discard the costs that --chores negates; omit it");
    }
    String treeText = addedOptions.get(ReaderOption.TREE);
    TreeOverlay overlay = treeText == null ? tree : TreeOverlay.of(treeText, merged);
    return new InstanceReader(merged, overlay, warningListener, readingListener, cancellationToken);
  }

  /// Passes each warning to `listener`, as "source: warning".
  public InstanceReader withWarnings(Consumer<String> listener) {
    return new InstanceReader(options, tree, listener, readingListener, cancellationToken);
  }

  /// Passes the reading of each accepted table to `listener`. Other formats have none.
  public InstanceReader withReadings(Consumer<TableReading> listener) {
    return new InstanceReader(options, tree, warningListener, listener, cancellationToken);
  }

  /// Makes reading throw a [java.util.concurrent.CancellationException] once `token` is cancelled.
  /// The reader also obeys [CancellationToken#current].
  public InstanceReader withCancellation(CancellationToken token) {
    return new InstanceReader(options, tree, warningListener, readingListener, token);
  }

  public Instance read(Path file) {
    return cancellationToken.callAsCurrent(() -> Source.read(file, options, this::readSource));
  }

  /// Reads `in` to its end and leaves it open.
  public Instance read(InputStream in, String sourceName) {
    return cancellationToken.callAsCurrent(
        () -> Source.read(in, sourceName, options, this::readSource));
  }

  /// Parses the contents of a file.
  public Instance parse(String text) {
    InputStream in = new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8));
    return withOptions(ReaderOptions.of(ReaderOption.ENCODING, "UTF-8")).read(in, "input");
  }

  private Instance readSource(Source source) throws IOException {
    Format format = Format.detect(source);
    warnOfUnusedOptions(source, format);
    Parsed parsed =
        ReadingResolver.resolve(source, configured -> parseAs(format, configured), warningListener);
    if (parsed.reading() != null) {
      readingListener.accept(parsed.reading());
    }
    return adjust(parsed.instance(), source.getName());
  }

  private static Parsed parseAs(Format format, Source source) throws IOException {
    return switch (format) {
      case JSON -> new Parsed(JsonInstanceReader.read(source), null);
      case FAIRPYX -> new Parsed(FairpyxReader.read(source, false), null);
      case FAIRPYX_INSTANCE -> new Parsed(FairpyxReader.read(source, true), null);
      case PREFLIB -> new Parsed(PrefLibReader.read(source), null);
      case TABLE -> {
        TableLayout layout = LayoutInference.inferLayout(new Sheet(source));
        Instance instance = TableReader.read(layout);
        LayoutText text = new LayoutText(layout, instance);
        yield new Parsed(
            instance,
            new TableReading(
                text.getSummary(),
                text.getDetails(),
                text.getOptions(),
                text.getSkippedRows(),
                text.getSkippedColumns()));
      }
    };
  }

  private void warnOfUnusedOptions(Source source, Format format) {
    if (options.has(ReaderOption.SCORES) && format != Format.PREFLIB && format != Format.TABLE) {
      source.warn("--scores is ignored: JSON holds utilities already");
    }
    if (options.has(ReaderOption.CATEGORIES) && format != Format.PREFLIB) {
      source.warn("--categories is ignored: this is not a PrefLib file");
    }
    if (format != Format.TABLE
        && (DeclaredLayout.declaresRoles(options)
            || options.hasAny(
                ReaderOption.ROWS,
                ReaderOption.CELLS,
                ReaderOption.LEVELS,
                ReaderOption.SUM_WEIGHTS,
                ReaderOption.OWN_UTILITIES,
                ReaderOption.IGNORE_ROWS))) {
      source.warn("the options on rows, columns and cells are ignored: this is not a table");
    }
  }

  /// Applies this reader's direction, tree, copies, limits and normalization to an instance from
  /// elsewhere.
  public Instance adjust(Instance instance, String sourceName) {
    Consumer<String> warnings = text -> warningListener.accept(sourceName + ": " + text);
    try {
      Instance result =
          options.has(ReaderOption.IGNORE_LIMITS)
              ? setCopies(instance.withLimits(List.of()), 1)
              : instance;
      if (options.has(ReaderOption.CHORES)) {
        result = result.withDirection(Direction.CHORES);
      }
      result = tree == null ? result : tree.applyTo(result, warnings);
      Integer copies = options.getInteger(ReaderOption.COPIES);
      if (copies != null) {
        if (result.distinctItems().length < result.itemCount()) {
          warnings.accept("--copies replaces its own numbers of copies");
        }
        result = setCopies(result, copies);
      }
      result = addLimits(result);
      return options.has(ReaderOption.NORMALIZE) ? result.normalized() : result;
    } catch (InputException e) {
      throw e.withSource(sourceName, "");
    }
  }

  private static Instance setCopies(Instance instance, int copiesPerItem) {
    int[] counts = new int[instance.distinctItems().length];
    Arrays.fill(counts, copiesPerItem);
    return InstanceBuilder.withCopies(instance, counts);
  }

  /// Puts the limits of the options before the instance's own.
  private Instance addLimits(Instance instance) {
    Set<Limit> limits = new LinkedHashSet<>();
    Integer capacity = options.getInteger(ReaderOption.CAPACITY);
    if (capacity != null) {
      limits.add(Limit.capacity(Limit.EACH_LEAF, capacity));
    }
    Integer minLoad = options.getInteger(ReaderOption.MIN_LOAD);
    if (minLoad != null && minLoad > 0) {
      limits.add(Limit.leastLoad(Limit.EACH_LEAF, minLoad));
    }
    Integer maxCopies = options.getInteger(ReaderOption.MAX_COPIES);
    for (int item : instance.distinctItems()) {
      if (maxCopies != null && instance.copies(item) > maxCopies) {
        limits.add(new Limit(Limit.EACH_LEAF, Set.of(instance.items().get(item)), maxCopies));
      }
    }
    if (limits.isEmpty()) {
      return instance;
    }
    limits.addAll(instance.limits());
    return instance.withLimits(List.copyOf(limits));
  }
}
