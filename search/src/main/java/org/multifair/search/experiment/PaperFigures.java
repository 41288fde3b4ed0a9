package org.multifair.search.experiment;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.multifair.algorithms.Algorithm;
import org.multifair.instances.generate.Generator;
import org.multifair.instances.generate.Valuations;
import org.multifair.model.Direction;
import org.multifair.model.Notion;

/// The paper's published running times and failure rates. Each is returned only for a setting that
/// draws its instances as the paper does, so that the two are comparable.
public final class PaperFigures {
  private static final Study PAPER = Study.paper();
  private static final Map<String, Range> RANGES_BY_KEY = loadRanges();

  private PaperFigures() {}

  /// Returns MWRR's mean seconds ± one standard deviation, over models and weights (Table 1).
  public static Optional<Range> findSeconds(Study study, Setting setting) {
    boolean isComparable = hasPaperModels(study) && study.weights().containsAll(PAPER.weights());
    return findPublishedRange("seconds", setting, "").filter(_ -> isComparable);
  }

  /// Returns the 95% interval of the `M[opt]-WEF1` failure rate over all models (Table 2).
  public static Optional<Range> findRate(Study study, Setting setting, Notion notion) {
    return findPublishedRange(notion.toString(), setting, " " + setting.generator().weights())
        .filter(_ -> hasPaperModels(study));
  }

  /// Returns the `M[agno]-WEF1` interval of one model, on combs with random weights (Appendix C).
  public static Optional<Range> findRateOfModel(Setting setting, Notion notion) {
    Generator generator = setting.generator();
    return findPublishedRange(
        notion.toString(), setting, " " + generator.weights() + " " + generator.preferences());
  }

  private static boolean hasPaperModels(Study study) {
    return Set.copyOf(study.models()).equals(Set.copyOf(PAPER.models()));
  }

  /// Looks up `setting` in `published.txt`. Returns empty if it is absent or not comparable.
  ///
  /// @param metric `seconds`, or the name of the notion whose failure rate is requested
  /// @param keySuffix the key's fields after the item count, each preceded by a space
  private static Optional<Range> findPublishedRange(
      String metric, Setting setting, String keySuffix) {
    Generator generator = setting.generator();
    if (setting.algorithm() != Algorithm.MWRR
        || generator.normalized()
        || generator.direction() == Direction.CHORES
        || generator.valuations() != Valuations.GENERAL) {
      return Optional.empty();
    }
    String size = setting.getNodeCount() + " " + generator.items();
    return Optional.ofNullable(
        RANGES_BY_KEY.get(metric + " " + setting.tree() + " " + size + keySuffix));
  }

  private static Map<String, Range> loadRanges() {
    try (InputStream in =
        Objects.requireNonNull(PaperFigures.class.getResourceAsStream("published.txt"))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .map(line -> line.split(" = "))
          .collect(
              Collectors.toUnmodifiableMap(
                  keyAndValue -> keyAndValue[0], PaperFigures::parseEntry));
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }

  /// Parses a mean and a standard deviation if the key starts with `seconds`, and otherwise the
  /// lower and upper bounds of a confidence interval.
  private static Range parseEntry(String[] keyAndValue) {
    double[] numbers =
        Stream.of(keyAndValue[1].split(" ")).mapToDouble(Double::parseDouble).toArray();
    return keyAndValue[0].startsWith("seconds")
        ? new Range(numbers[0] - numbers[1], numbers[0] + numbers[1])
        : new Range(numbers[0], numbers[1]);
  }
}
