package org.multifair.solver.internal.certificate;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.multifair.instances.InstanceWriter;
import org.multifair.instances.support.BuildInfo;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.Allocation;
import org.multifair.model.DefectException;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.Limit;
import org.multifair.model.conditions.Definitions;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.KindTable;
import org.multifair.solver.internal.problem.NodePair;
import org.multifair.solver.internal.problem.ThresholdType;

/// Writes certificates of format 3, in ASCII, with one proof step per line.
public final class CertificateJson {
  private static final int FORMAT = 3;

  private static final Object JSON_NULL = new Object();

  private final Hierarchy tree;
  private final KindTable kinds;
  private final StringBuilder text = new StringBuilder();
  private final Map<String, String> quoted = new HashMap<>();

  private CertificateJson(Hierarchy tree, KindTable kinds) {
    this.tree = tree;
    this.kinds = kinds;
  }

  /// Returns the certificate of `claim`. The kind indices in `steps` refer to `kinds`.
  public static String write(Claim claim, KindTable kinds, List<Step> steps) {
    CertificateJson writer = new CertificateJson(claim.problem().getTree(), kinds);
    writer.writeClaim(claim);
    writer.text.append("  \"proof\": [");
    for (int index = 0; index < steps.size(); index++) {
      writer.text.append(index == 0 ? "\n    " : ",\n    ");
      writer.writeValue(writer.encode(steps.get(index)));
    }
    return writer.text.append("\n  ]\n}\n").toString();
  }

  private void writeClaim(Claim claim) {
    DecisionProblem problem = claim.problem();
    text.append("{\n");
    writeField("format", FORMAT);
    writeField("build", BuildInfo.ID);
    writeField("notion", problem.condition().toString());
    Map<String, String> definitions = Definitions.collectTexts(problem.condition());
    if (!definitions.isEmpty()) {
      writeField("definitions", definitions);
    }
    writeField("alpha", claim.alpha().toString());
    writeField("strict", problem.isStrict());
    if (problem.thresholdType() == ThresholdType.WELFARE) {
      writeField("welfare", Fractions.format(problem.threshold().abs()));
      writeField("partial", problem.partial());
    }
    String instance = InstanceWriter.toLiteralJson(problem.instance()).replace("\n", "\n  ");
    text.append("  \"instance\": ").append(escapeNonAscii(instance)).append(",\n");
    claim.witness().ifPresent(allocation -> writeField("allocation", allocation.toMap()));
  }

  private void writeField(String key, Object value) {
    text.append("  \"").append(key).append("\": ");
    writeValue(value);
    text.append(",\n");
  }

  private List<Object> encode(Step step) {
    return switch (step) {
      case Step.Branch(var count, int atMost, var twins) ->
          prependTo(
              twins.stream().map(this::encodeNode),
              "split",
              encodeKinds(count),
              atMost,
              encodeNode(count.node()));
      case Step.Propagate(var reason, var bounds) ->
          prependTo(bounds.stream().map(this::encode), "narrow", encode(reason));
      case Step.Prune(var reason) -> encode(reason);
    };
  }

  private List<Object> encode(Step.Bound bound) {
    Step.GoodCount count = bound.count();
    return List.of(
        encodeSide(bound.upper()), bound.amount(), encodeNode(count.node()), encodeKinds(count));
  }

  private List<Object> encode(Reason reason) {
    return switch (reason) {
      case Reason.EmptyDomain _ -> List.of("empty");
      case Reason.Envy(NodePair(int envier, int rival)) ->
          List.of("envy", encodeNode(envier), encodeNode(rival));
      case Reason.BundleSizes(var parents) ->
          prependTo(parents.stream().map(this::encode), "sizes");
      case Reason.Trade(var moves) -> prependTo(moves.stream().map(this::encode), "trade");
      case Reason.Lagrangian(var rows) -> {
        // Only the multipliers' ratios matter, so they are scaled to small integers.
        int minExponent = rows.stream().mapToInt(Reason.WeightedPremise::exponent).min().orElse(0);
        yield prependTo(rows.stream().map(row -> encode(row, minExponent)), "prices");
      }
    };
  }

  private Object encode(Reason.Parent parent) {
    Object node = encodeNode(parent.node());
    return parent.pivot().isEmpty() ? node : List.of(node, encodeNode(parent.pivot().getAsInt()));
  }

  private List<Object> encode(Reason.Move move) {
    return List.of(
        kinds.getName(move.kindIndex()), encodeNode(move.fromLeaf()), encodeNode(move.toLeaf()));
  }

  private List<Object> encode(Reason.WeightedPremise row, int minExponent) {
    BigInteger multiplier =
        BigInteger.valueOf(row.significand()).shiftLeft(row.exponent() - minExponent);
    return switch (row.premise()) {
      case Premise.ComparisonCut(var part, NodePair(int envier, int rival), var caps) ->
          prependTo(
              caps.stream().map(this::encodeCap),
              "envy",
              multiplier,
              encodeNode(envier),
              encodeNode(rival),
              part.toString());
      case Premise.MinValue(NodePair(int envier, int rival)) ->
          List.of("need", multiplier, encodeNode(envier), encodeNode(rival));
      case Premise.CountBound(var count, boolean upper) ->
          List.of(encodeSide(upper), multiplier, encodeNode(count.node()), encodeKinds(count));
      case Premise.LimitBound(int node, var limit, boolean upper) ->
          List.of("limit", multiplier, encodeNode(node), encode(limit, upper));
      case Premise.WelfareThreshold _ -> List.of("welfare", multiplier);
      case Premise.ValueCut _ ->
          throw new DefectException("the verifier has no rule for " + row.premise());
    };
  }

  private static Map<String, Object> encode(Limit limit, boolean upper) {
    Map<String, Object> fields = new LinkedHashMap<>();
    Set<String> items = limit.items();
    if (items != null) {
      Map<String, Integer> credits = new LinkedHashMap<>();
      items.forEach(item -> credits.put(item, limit.credits(item)));
      fields.put("items", limit.credits().isEmpty() ? List.copyOf(items) : credits);
    }
    fields.put(upper ? "atMost" : "atLeast", upper ? limit.atMost() : limit.atLeast());
    return fields;
  }

  private Object encodeCap(Premise.Cap cap) {
    if (cap.kindIndex() == Premise.ZERO_CAP) {
      return JSON_NULL;
    }
    String name = kinds.getName(cap.kindIndex());
    return cap.leaf().isEmpty() ? name : List.of(encodeNode(cap.leaf().getAsInt()), name);
  }

  private static String encodeSide(boolean upper) {
    return upper ? "high" : "low";
  }

  private Object encodeKinds(Step.GoodCount count) {
    if (count.isSize()) {
      return JSON_NULL;
    }
    List<String> names = Arrays.stream(count.kinds()).sorted().mapToObj(kinds::getName).toList();
    return names.size() == 1 ? names.getFirst() : names;
  }

  private Object encodeNode(int node) {
    return node == Allocation.NOBODY ? JSON_NULL : tree.label(node);
  }

  /// Returns `head` followed by `tail`.
  private static List<Object> prependTo(Stream<?> tail, Object... head) {
    return Stream.<Object>concat(Arrays.stream(head), tail).toList();
  }

  private void writeValue(Object value) {
    if (value instanceof List<?> list) {
      text.append('[');
      for (int index = 0; index < list.size(); index++) {
        text.append(index == 0 ? "" : ", ");
        writeValue(list.get(index));
      }
      text.append(']');
    } else if (value instanceof Map<?, ?> map) {
      String separator = "";
      text.append('{');
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        text.append(separator).append(quote(entry.getKey().toString())).append(": ");
        writeValue(entry.getValue());
        separator = ", ";
      }
      text.append('}');
    } else if (value instanceof String string) {
      text.append(quote(string));
    } else {
      text.append(value == JSON_NULL ? "null" : value.toString());
    }
  }

  private String quote(String string) {
    return quoted.computeIfAbsent(
        string, key -> escapeNonAscii(MessageFormatter.toJsonString(key)));
  }

  /// Escapes non-ASCII characters, which occur only in strings, so that they are safe to print.
  private static String escapeNonAscii(String json) {
    StringBuilder escaped = new StringBuilder(json.length());
    json.chars()
        .forEach(c -> escaped.append(c < 127 ? String.valueOf((char) c) : "\\u%04x".formatted(c)));
    return escaped.toString();
  }
}
