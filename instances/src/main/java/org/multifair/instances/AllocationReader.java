package org.multifair.instances;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.multifair.instances.internal.formats.AllocationBuilder;
import org.multifair.instances.internal.formats.AllocationJson;
import org.multifair.instances.internal.formats.AllocationTable;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.internal.table.cells.Sheet;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.model.Allocation;
import org.multifair.model.Instance;

/// Reads an allocation: from JSON, a map from leaves to lists of items or a whole answer that has
/// such a map under "allocation"; or from a table with a leaf and its items in each row. An item is
/// given by name, once for each copy, or by its index from 0. Invalid input throws an
/// [org.multifair.model.InputException].
public final class AllocationReader {
  /// The newest version of the allocation format, which an answer may state under "format".
  public static final int FORMAT = 1;

  private AllocationReader() {}

  public static Allocation read(Instance instance, Path file) {
    return Source.read(file, ReaderOptions.EMPTY, source -> read(instance, source));
  }

  /// Reads `in` to its end and leaves it open; `sourceName` prefixes error messages.
  public static Allocation read(Instance instance, InputStream in, String sourceName) {
    return Source.read(in, sourceName, ReaderOptions.EMPTY, source -> read(instance, source));
  }

  private static Allocation read(Instance instance, Source source) throws IOException {
    AllocationBuilder bundles = new AllocationBuilder(instance, source);
    if (source.isZip()
        || !(source.readHead(1).matches("[{\\[/]?") || source.getExtension().equals("json"))) {
      AllocationTable.read(new Sheet(source), instance, bundles);
    } else {
      AllocationJson.read(source, FORMAT, bundles);
    }
    return bundles.toAllocation();
  }
}
