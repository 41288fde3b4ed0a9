package org.multifair.instances.generate;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.multifair.model.InputException;

/// A model with its parameters, written `mallows:0.2,0.8`.
///
/// @param parameters φ1 and φ2 for Mallows, p, φ and t (1 if left out) for resampling, p and φ for
///   cost, and σ1 and σ2 for correlated utilities
public record Preferences(Model model, List<BigDecimal> parameters) {
  private static final Pattern NUMBER = Pattern.compile("-?(\\d{1,9}(\\.\\d{0,20})?|\\.\\d{1,20})");

  public Preferences {
    List<String> names = model.getParameterNames();
    List<BigDecimal> values = new ArrayList<>(parameters);
    if (model == Model.RESAMPLING && values.size() == 2) {
      values.add(BigDecimal.ONE);
    }
    if (values.size() != names.size()) {
      throw new InputException(
          names.isEmpty()
              ? "the model " + model + " takes no parameters"
              : "the model %s takes the parameters %s, as in %s"
                  .formatted(model, String.join(", ", names), model.listStudySettings().get(0)));
    }
    for (int index = 0; index < names.size(); index++) {
      int maxValue = model == Model.CORRELATED ? 1000 : names.get(index).equals("t") ? 5 : 1;
      if (values.get(index).signum() < 0
          || values.get(index).compareTo(BigDecimal.valueOf(maxValue)) > 0) {
        throw new InputException(
            "%s of the model %s must be from 0 to %s, but was %s"
                .formatted(names.get(index), model, maxValue, values.get(index)));
      }
    }
    parameters = values.stream().map(BigDecimal::stripTrailingZeros).toList();
  }

  /// Takes each parameter as the decimal that it prints as, to 15 digits.
  public static Preferences of(Model model, double... parameters) {
    MathContext digits = new MathContext(15);
    return new Preferences(
        model, Arrays.stream(parameters).mapToObj(value -> new BigDecimal(value, digits)).toList());
  }

  /// Reads what [#toString] writes.
  public static Preferences parse(String text) {
    String[] parts = text.split(":", 2);
    Model model =
        Stream.of(Model.values())
            .filter(known -> known.toString().equalsIgnoreCase(parts[0].strip()))
            .findFirst()
            .orElseThrow(() ->
                new InputException(
                    "unknown model \"%s\"; choose from %s"
                        .formatted(parts[0], Arrays.toString(Model.values()))));
    List<BigDecimal> parameters = new ArrayList<>();
    for (String number : parts.length == 1 ? new String[0] : parts[1].split(",", -1)) {
      if (!NUMBER.matcher(number.strip()).matches()) {
        throw new InputException(
            "the parameter \"%s\" of the model %s is not a decimal such as 0.2"
                .formatted(number, model));
      }
      parameters.add(new BigDecimal(number.strip()));
    }
    return new Preferences(model, parameters);
  }

  /// Returns the parameters with their names: `phi1=0.2 phi2=0.8`.
  public String namedParameters() {
    return IntStream.range(0, parameters.size())
        .mapToObj(index ->
            model.getParameterNames().get(index) + "=" + parameters.get(index).toPlainString())
        .collect(Collectors.joining(" "));
  }

  /// Draws the preference state of the root.
  PreferenceState drawRootState(int itemCount, UniformRandomProvider random) {
    return switch (model) {
      case MALLOWS -> new Mallows(getParameter(0), getParameter(1), random).drawRoot(itemCount);
      case RESAMPLING ->
          drawRootApprovals(itemCount, random, new Dirichlet(getParameter(2), random));
      case COST ->
          drawRootApprovals(
              itemCount,
              random,
              Approvals.createCostModel(PreferenceState.drawUniform(itemCount, random)));
      case CORRELATED ->
          new Correlated(getParameter(0), getParameter(1), random).drawRoot(itemCount);
      case UNIFORM -> new Independent(itemCount, random);
    };
  }

  private PreferenceState drawRootApprovals(
      int itemCount, UniformRandomProvider random, Approvals.ValueModel valueModel) {
    // In decimals: 0.29 * 100 is below 29 in doubles.
    int approvedCount = parameters.get(0).multiply(BigDecimal.valueOf(itemCount)).intValue();
    return new Approvals(getParameter(0), getParameter(1), valueModel, random)
        .drawRoot(itemCount, approvedCount);
  }

  private double getParameter(int index) {
    return Double.parseDouble(parameters.get(index).toString());
  }

  @Override
  public String toString() {
    return parameters.stream()
        .map(BigDecimal::toPlainString)
        .collect(Collectors.joining(",", model + (parameters.isEmpty() ? "" : ":"), ""));
  }

  private record Independent(int items, UniformRandomProvider random) implements PreferenceState {
    @Override
    public PreferenceState drawChild(boolean isChildOfRoot) {
      return this;
    }

    @Override
    public double[] drawUtilities() {
      return PreferenceState.drawUniform(items, random);
    }
  }
}
