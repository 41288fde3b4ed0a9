package org.multifair.search.internal.cegis;

import java.io.BufferedWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Base64;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.zip.GZIPOutputStream;
import org.multifair.model.CancellationToken;
import org.multifair.model.Fractions;
import org.multifair.search.internal.cdcl.Inference;
import org.multifair.search.internal.symbolic.Formula;

/// Writes one refutation as `verifier/hunt_steps.py` reads it: one line per formula and per step,
/// in dependency order. The verifier trusts none of it.
final class ProofWriter {
  private final Writer out;
  private final IdentityHashMap<Formula, int[]> allocations;
  private final IdentityHashMap<Inference, Integer> stepIds = new IdentityHashMap<>();

  /// Equal formulas must share an ID, as they share a variable in the search.
  private final Map<String, Integer> formulaIdsByLine = new HashMap<>();

  /// Avoids traversing a formula each time that a step refers to it.
  private final IdentityHashMap<Formula, Integer> formulaIds = new IdentityHashMap<>();

  private ProofWriter(Writer out, IdentityHashMap<Formula, int[]> allocations) {
    this.out = out;
    this.allocations = allocations;
  }

  /// Returns the proof ending in `lastStep`, gzipped and in Base64.
  ///
  /// @param cube the formulas that are asserted only in this cube
  /// @param allocations the owners for each assertion that an allocation is unfair
  /// @throws java.util.concurrent.CancellationException if the token is cancelled
  static String write(
      ProofHeader header,
      List<Formula> cube,
      IdentityHashMap<Formula, int[]> allocations,
      Inference lastStep,
      CancellationToken cancellationToken) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Writer out =
        new BufferedWriter(
            new OutputStreamWriter(new GZIPOutputStream(bytes), StandardCharsets.UTF_8))) {
      out.write(header.toJson() + "\n");
      ProofWriter writer = new ProofWriter(out, allocations);
      for (Formula choice : cube) {
        out.write("case " + writer.internFormula(choice) + "\n");
      }
      writer.writeSteps(lastStep, cancellationToken);
    } catch (IOException impossibleInMemory) {
      throw new UncheckedIOException(impossibleInMemory);
    }
    return Base64.getEncoder().encodeToString(bytes.toByteArray());
  }

  /// Writes the steps in post-order without recursion, since a proof can be millions deep.
  private void writeSteps(Inference lastStep, CancellationToken cancellationToken)
      throws IOException {
    Deque<Inference> stack = new ArrayDeque<>(List.of(lastStep));
    while (!stack.isEmpty()) {
      cancellationToken.throwIfCancelled();
      Inference step = stack.element();
      int previousSize = stack.size();
      if (step instanceof Inference.Resolution(var premises)) {
        premises.stream().filter(each -> !stepIds.containsKey(each)).forEach(stack::push);
      }
      if (stack.size() == previousSize
          && stepIds.putIfAbsent(stack.pop(), stepIds.size()) == null) {
        out.write(formatStep(step) + "\n");
      }
    }
  }

  private String formatStep(Inference step) throws IOException {
    StringBuilder line = new StringBuilder();
    switch (step) {
      case Inference.AndElimination(var whole, int position) ->
          line.append("conjunct ").append(internFormula(whole)).append(' ').append(position);
      case Inference.OrElimination(var whole) ->
          line.append("disjuncts ").append(internFormula(whole));
      case Inference.Assertion(Formula formula) -> {
        int[] owners = allocations.getOrDefault(formula, new int[0]);
        line.append(owners.length == 0 ? "given " : "unfair ").append(internFormula(formula));
        Arrays.stream(owners).forEach(owner -> line.append(' ').append(owner));
      }
      case Inference.Farkas(var atoms, var multipliers) -> {
        line.append("farkas");
        for (int index = 0; index < atoms.size(); index++) {
          line.append(' ')
              .append(internFormula(atoms.get(index)))
              .append(' ')
              .append(multipliers.get(index));
        }
      }
      case Inference.Resolution(var premises) -> {
        line.append("resolve");
        premises.forEach(
            each -> line.append(' ').append(Objects.requireNonNull(stepIds.get(each))));
      }
    }
    return line.toString();
  }

  /// Returns the ID of `formula`, after writing its definition if it is new.
  private int internFormula(Formula formula) throws IOException {
    Integer known = formulaIds.get(formula);
    if (known != null) {
      return known;
    }
    String line = formatFormula(formula);
    Integer id = formulaIdsByLine.get(line);
    if (id == null) {
      id = formulaIdsByLine.size();
      formulaIdsByLine.put(line, id);
      out.write(line + "\n");
    }
    formulaIds.put(formula, id);
    return id;
  }

  private String formatFormula(Formula formula) throws IOException {
    return switch (formula) {
      case Formula.And(var parts) -> formatCompound("and", parts);
      case Formula.Or(var parts) -> formatCompound("or", parts);
      case Formula.Atom(var sum, boolean strict) -> {
        StringBuilder line = new StringBuilder(strict ? ">" : ">=");
        new TreeMap<>(sum.getPlainTerms())
            .forEach((variable, coefficient) ->
                line.append(' ')
                    .append(variable)
                    .append(' ')
                    .append(Fractions.format(coefficient)));
        yield line.toString();
      }
    };
  }

  private String formatCompound(String connective, List<Formula> parts) throws IOException {
    StringBuilder line = new StringBuilder(connective);
    for (Formula part : parts) {
      line.append(' ').append(internFormula(part));
    }
    return line.toString();
  }
}
