package org.multifair.solver.internal.mip;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.multifair.solver.internal.problem.TooLargeException;

/// An integer linear program with bounded variables: the input of a backend or an export.
public final class LinearModel {
  private final List<Variable> variables = new ArrayList<>();
  private final List<Row> inequalities = new ArrayList<>();
  private final List<Row> equations = new ArrayList<>();
  private final Map<Integer, Long> hints = new LinkedHashMap<>();
  private final List<Integer> decisions = new ArrayList<>();
  private List<Row.Term> objective = List.of();
  private long termCount;

  /// An integer variable with inclusive bounds.
  public record Variable(String name, int lowerBound, int upperBound) {}

  /// Adds a variable with inclusive bounds, and returns its index.
  public int addVariable(String name, int lowerBound, int upperBound) {
    variables.add(new Variable(name, lowerBound, upperBound));
    return variables.size() - 1;
  }

  public void addAtLeast(List<Row.Term> sum, long bound) {
    addInequality(new Row(sum, BigInteger.valueOf(bound)));
  }

  /// Adds `row`. Throws [TooLargeException] once the model's terms do not fit in memory.
  public void addInequality(Row row) {
    termCount += row.terms().size();
    TooLargeException.checkTermCount(termCount);
    inequalities.add(row);
  }

  /// Requires that the variables `parts` add up to the variable `total`.
  public void addSumEquation(IntStream parts, int total) {
    List<Row.Term> sum = new ArrayList<>(parts.mapToObj(part -> Row.Term.of(part, 1)).toList());
    sum.add(Row.Term.of(total, -1));
    addEquation(sum);
  }

  /// Requires that `sum` equals 0.
  public void addEquation(List<Row.Term> sum) {
    termCount += sum.size();
    TooLargeException.checkTermCount(termCount);
    equations.add(new Row(sum, BigInteger.ZERO));
  }

  public void setHint(int variable, long value) {
    hints.put(variable, value);
  }

  /// Marks `variable` for branching, after those marked before.
  public void addDecisionVariable(int variable) {
    decisions.add(variable);
  }

  /// Asks the backend to maximize `sum`. That only guides the search, and proves nothing.
  public void setObjective(List<Row.Term> sum) {
    objective = sum;
  }

  public List<Variable> getVariables() {
    return variables;
  }

  public List<Row> getInequalities() {
    return inequalities;
  }

  public List<Row> getEquations() {
    return equations;
  }

  public Map<Integer, Long> getHints() {
    return hints;
  }

  public List<Integer> getDecisionVariables() {
    return decisions;
  }

  public List<Row.Term> getObjective() {
    return objective;
  }
}
