package org.multifair.search.internal.smt;

import java.util.ArrayList;
import java.util.List;
import org.multifair.model.Fractions;
import org.multifair.search.internal.symbolic.Formula;

/// A satisfiability query over nonnegative variables.
///
/// @param names the variables' names, by index
/// @param maxValue 0 for real variables; otherwise they are integers up to it
record Query(List<String> names, int maxValue, List<Formula> assertions) {
  /// Returns an SMT-LIB 2.6 script for any solver of linear arithmetic.
  String toSmtLib() {
    StringBuilder text = new StringBuilder("(set-info :smt-lib-version 2.6)\n");
    text.append(maxValue == 0 ? "(set-logic QF_LRA)\n" : "(set-logic QF_LIA)\n");
    for (String name : names) {
      text.append(
          maxValue == 0
              ? "(declare-const %s Real) (assert (>= %s 0))\n".formatted(name, name)
              : "(declare-const %s Int) (assert (<= 0 %s %s))\n".formatted(name, name, maxValue));
    }
    assertions.stream()
        .filter(formula -> !formula.equals(Formula.TRUE))
        .forEach(formula -> text.append("(assert ").append(formatFormula(formula)).append(")\n"));
    return text.append("(check-sat)\n").toString();
  }

  private String formatFormula(Formula formula) {
    return switch (formula) {
      case Formula.Atom atom ->
          "(%s %s %s)"
              .formatted(atom.strict() ? ">" : ">=", formatSide(atom, 1), formatSide(atom, -1));
      case Formula.And(var parts) ->
          join("and", parts.stream().map(this::formatFormula).toList(), "true");
      case Formula.Or(var parts) ->
          join("or", parts.stream().map(this::formatFormula).toList(), "false");
    };
  }

  /// Formats the terms of `atom` whose coefficients have `sign`, as absolute values.
  private String formatSide(Formula.Atom atom, int sign) {
    List<String> products = new ArrayList<>();
    atom.sum()
        .getPlainTerms()
        .forEach((variable, coefficient) -> {
          String magnitude = Fractions.format(coefficient.abs());
          String name = names.get(variable);
          if (coefficient.signum() == sign) {
            products.add(magnitude.equals("1") ? name : "(* " + magnitude + " " + name + ")");
          }
        });
    return join("+", products, "0");
  }

  private static String join(String operator, List<String> parts, String identity) {
    return switch (parts.size()) {
      case 0 -> identity;
      case 1 -> parts.getFirst();
      default -> "(" + operator + " " + String.join(" ", parts) + ")";
    };
  }
}
