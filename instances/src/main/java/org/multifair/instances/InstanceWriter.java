package org.multifair.instances;

import org.multifair.instances.internal.json.JsonInstanceWriter;
import org.multifair.instances.internal.table.reader.CsvWriter;
import org.multifair.model.Instance;

/// Writes instances so that [InstanceReader] reads them back exactly.
public final class InstanceWriter {
  private InstanceWriter() {}

  /// Returns indented JSON with one leaf per line and a trailing newline.
  public static String toJson(Instance instance) {
    return JsonInstanceWriter.writeIndented(instance);
  }

  /// Returns indented JSON for a parser that infers nothing, such as the certificate verifier: no
  /// two nodes share a name, and decimals are strings.
  public static String toLiteralJson(Instance instance) {
    return JsonInstanceWriter.writeLiteral(instance);
  }

  /// Returns JSON on one line, without a trailing newline.
  public static String toJsonLine(Instance instance) {
    return JsonInstanceWriter.writeSingleLine(instance);
  }

  /// Returns a table with the same tree, weights, utilities, copies and limits. It omits the
  /// description and the root's name and weight, which affect no verdict. Costs are negated, and
  /// read back with `--chores`.
  ///
  /// @throws org.multifair.model.InputException if a table cannot hold the instance: its root is a
  ///   leaf, an internal node has a row, a leaf has a forbidden chore, a name is empty or has white
  ///   space around it, or a limit is neither a capacity nor a forbidden item below the root
  public static String toCsv(Instance instance) {
    return CsvWriter.write(instance);
  }
}
