package org.multifair.solver.internal.mip;

import java.math.BigInteger;
import java.util.List;
import java.util.function.BiConsumer;
import org.multifair.model.Comparison;
import org.multifair.model.Fractions;
import org.multifair.model.Hierarchy;
import org.multifair.model.UnsupportedFeatureException;
import org.multifair.model.conditions.Conditions;
import org.multifair.solver.internal.problem.Budget;
import org.multifair.solver.internal.problem.DecisionProblem;
import org.multifair.solver.internal.problem.KindTable;

/// Writes the encoding for an external solver. Names from the instance appear only in comments.
public final class ModelWriter {
  /// The output languages.
  public enum Language {
    SMT2,
    MZN,
    LP
  }

  /// The row lengths that are safe in LP solvers' floating point, and in MiniZinc's 32 bits.
  private static final int LP_BITS = 24;

  private static final int MZN_BITS = 30;

  /// In a higher tree, rows use a variable for each node's value instead of listing its leaves.
  private static final int MAX_INLINE_HEIGHT = 20;

  private static final int TERMS_PER_LINE = 8;
  private static final int MAX_COMMENT_LENGTH = 200;

  private final DecisionProblem problem;
  private final Language format;
  private final LinearModel model = new LinearModel();
  private final StringBuilder text = new StringBuilder();
  private boolean rounded;

  public ModelWriter(DecisionProblem problem, Language format) {
    this.problem = problem;
    this.format = format;
  }

  /// Returns whether the written model may have solutions that are not fair.
  public boolean isRounded() {
    return rounded;
  }

  /// Builds the encoding, and returns its text. Call it once, before [#isRounded].
  ///
  /// @throws UnsupportedFeatureException if the condition has maximin shares
  public String write() {
    if (Conditions.hasMaximinShares(problem.condition(), problem.getTree())) {
      throw new UnsupportedFeatureException(
          "a maximin share is itself the optimum of a search, so "
              + problem.condition()
              + " has no model to export; use solve or alpha instead");
    }
    Budget budget = Budget.createUnlimited();
    KindTable kinds = new KindTable(problem.instance(), budget);
    boolean isDeep = problem.getTree().height() > MAX_INLINE_HEIGHT;
    ModelSize.checkTermCount(problem, kinds, isDeep);
    RowFitter fitter = new RowFitter(model, format == Language.LP ? LP_BITS : MZN_BITS);
    CountEncoding counts = new CountEncoding(problem, kinds, fitter, budget);
    if (isDeep
        && !counts.addValueVariables(format == Language.SMT2 ? Integer.MAX_VALUE : 1 << 12)) {
      ModelSize.checkTermCount(problem, kinds, false);
    }
    Encoding encoding = new Encoding(problem, counts);

    for (int node = 1; node < problem.getTree().size(); node++) {
      for (Comparison comparison : problem.getComparisons(node)) {
        encoding.encodeComparison(comparison).forEach(row -> addRow(row, fitter));
      }
    }
    writeLegend(kinds);
    // The LP format cannot express a row without a variable.
    int zero = model.addVariable("zero", 0, 0);
    model.addAtLeast(List.of(Row.Term.of(zero, 1)), 0);
    switch (format) {
      case SMT2 -> writeSmtLib();
      case MZN -> writeMiniZinc();
      case LP -> writeLp();
    }
    return text.toString();
  }

  private void addRow(Row row, RowFitter fitter) {
    switch (format) {
      case SMT2 -> model.addInequality(row);
      case MZN -> fitter.addExactly(row);
      case LP -> {
        rounded |= !fitter.fits(row);
        model.addInequality(fitter.roundOutward(row));
      }
    }
  }

  private void writeLegend(KindTable kinds) {
    writeComment(
        "Is there a complete %s allocation with alpha >= %s? Written by multifair."
            .formatted(escape(problem.condition().title()), Fractions.format(problem.alpha())));
    writeComment(
        rounded
            ? "Some coefficients were rounded outward: no fair allocation is lost, but a solution"
                + " may be unfair."
            : "Every coefficient is exact.");
    writeComment(
        "xN_K counts node N's items of kind K. The drop variables single out the highest or lowest items.");
    Hierarchy tree = problem.getTree();
    for (int node = 0; node < tree.size(); node++) {
      writeComment("node " + node + ": " + quote(tree.label(node)));
    }
    for (int kindIndex = 0; kindIndex < kinds.size(); kindIndex++) {
      for (int goodIndex : kinds.getGoods(kindIndex)) {
        int copies = problem.instance().copies(goodIndex);
        if (problem.instance().firstCopy(goodIndex) == goodIndex) {
          String name = quote(problem.instance().items().get(goodIndex));
          writeComment(
              "kind " + kindIndex + ": " + name + (copies > 1 ? ", " + copies + " copies" : ""));
        }
      }
    }
  }

  private static String quote(String name) {
    return '"' + escape(name) + '"';
  }

  /// Escapes all but printable ASCII, so that no name can end its comment in any of the languages.
  private static String escape(String name) {
    StringBuilder escaped = new StringBuilder();
    for (int index = 0; index < name.length(); index++) {
      char character = name.charAt(index);
      if (character < ' ' || character > '~') {
        escaped.append("\\u%04x".formatted((int) character));
      } else {
        escaped.append(character == '"' || character == '\\' ? "\\" : "").append(character);
      }
    }
    return escaped.toString();
  }

  private void writeComment(String line) {
    String prefix = format == Language.SMT2 ? "; " : format == Language.MZN ? "% " : "\\ ";
    for (int index = 0; index < line.length(); index += MAX_COMMENT_LENGTH) {
      text.append(prefix)
          .append(line, index, Math.min(line.length(), index + MAX_COMMENT_LENGTH))
          .append('\n');
    }
  }

  private void writeSmtLib() {
    text.append("(set-logic QF_LIA)\n");
    for (LinearModel.Variable variable : model.getVariables()) {
      text.append(
          "(declare-const %1$s Int) (assert (<= %2$s %1$s %3$s))\n"
              .formatted(variable.name(), variable.lowerBound(), variable.upperBound()));
    }
    forEachRow((row, relation) -> {
      text.append("(assert (").append(relation).append(" (+ 0 zero");
      for (Row.Term term : row.terms()) {
        text.append(" (* ").append(toSmtLiteral(term.coefficient())).append(' ');
        text.append(getVariableName(term)).append(')');
      }
      text.append(") ").append(toSmtLiteral(row.bound())).append("))\n");
    });
    text.append("(check-sat)\n");
  }

  private static String toSmtLiteral(BigInteger value) {
    return value.signum() < 0 ? "(- " + value.negate() + ")" : value.toString();
  }

  private void writeMiniZinc() {
    for (LinearModel.Variable variable : model.getVariables()) {
      text.append(
          "var %s..%s: %s;\n"
              .formatted(variable.lowerBound(), variable.upperBound(), variable.name()));
    }
    forEachRow((row, relation) -> text.append("constraint" + toInfix(row, relation, "*") + ";\n"));
    text.append("solve satisfy;\n");
  }

  private void writeLp() {
    text.append("Minimize\n nothing: 0 zero\nSubject To\n");
    forEachRow((row, relation) -> text.append(toInfix(row, relation, " ")).append('\n'));
    text.append("Bounds\n");
    for (LinearModel.Variable variable : model.getVariables()) {
      text.append(
          " %s <= %s <= %s\n"
              .formatted(variable.lowerBound(), variable.name(), variable.upperBound()));
    }
    text.append("General\n");
    model.getVariables().forEach(variable -> text.append(' ').append(variable.name()).append('\n'));
    text.append("End\n");
  }

  private String toInfix(Row row, String relation, String timesSign) {
    StringBuilder line = new StringBuilder(row.terms().isEmpty() ? " zero" : "");
    int written = 0;
    for (Row.Term term : row.terms()) {
      line.append(++written % TERMS_PER_LINE == 0 ? "\n  " : "");
      line.append(term.coefficient().signum() < 0 ? " - " : written == 1 ? " " : " + ");
      line.append(term.coefficient().abs()).append(timesSign).append(getVariableName(term));
    }
    return line + " " + relation + " " + row.bound();
  }

  private void forEachRow(BiConsumer<Row, String> writer) {
    model.getEquations().forEach(row -> writer.accept(row, "="));
    model.getInequalities().forEach(row -> writer.accept(row, ">="));
  }

  private String getVariableName(Row.Term term) {
    return model.getVariables().get(term.variable()).name();
  }
}
