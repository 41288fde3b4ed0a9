package org.multifair.instances;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.AmbiguousInputException.Reading;
import org.multifair.instances.internal.io.Ambiguity;
import org.multifair.instances.internal.io.Source;
import org.multifair.instances.options.ReaderOption;
import org.multifair.instances.options.ReaderOptions;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.Direction;
import org.multifair.model.Fractions;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;

/// Accepts a file that has one plausible reading, and rejects one that has several.
///
/// A parse that records no [Ambiguity] is final. Otherwise a depth-first search parses the file
/// again with each alternative of the first ambiguity, until no ambiguity is left. The leaves that
/// parse are the candidate readings, so every listed set of options is known to work.
final class ReadingResolver {
  private static final int MAX_PARSES = 200;
  private static final int MAX_REASONS = 6;
  private static final int MAX_READINGS_IN_MESSAGE = 6;

  /// The result of one parse; `reading` is null unless the file is a table.
  record Parsed(Instance instance, @Nullable TableReading reading) {}

  /// One parse: exactly one of `parsed` and `error` is null.
  private record Attempt(Source source, @Nullable Parsed parsed, @Nullable InputException error) {}

  private final Source source;
  private final Source.Parser<Parsed> parser;
  private final Map<Instance, Reading> readings = new LinkedHashMap<>();
  private final Set<String> reasons = new LinkedHashSet<>();
  private int parseCount;

  private ReadingResolver(Source source, Source.Parser<Parsed> parser) {
    this.source = source;
    this.parser = parser;
  }

  /// Returns the file's only reading.
  ///
  /// @throws AmbiguousInputException if there are several, or if only further options give one
  static Parsed resolve(Source source, Source.Parser<Parsed> parser, Consumer<String> warnings)
      throws IOException {
    return new ReadingResolver(source, parser).resolve(warnings);
  }

  private Parsed resolve(Consumer<String> warnings) throws IOException {
    Attempt first = parse(source);
    Parsed parsed = first.parsed();
    if (!source.getAmbiguities().isEmpty()) {
      explore(first, ReaderOptions.EMPTY);
      // If the provisional reading fails, a typo may be the cause, so no other is chosen silently.
      if (parsed == null
          || parseCount >= MAX_PARSES
          || readings.size() != 1
          || !readings.containsKey(parsed.instance())) {
        throw readings.isEmpty() && first.error() != null ? first.error() : createError(first);
      }
    }
    if (parsed == null) {
      throw Objects.requireNonNull(first.error());
    }
    source.getWarnings().forEach(warnings);
    return parsed;
  }

  private Attempt parse(Source configured) throws IOException {
    parseCount++;
    try {
      return new Attempt(configured, parser.parse(configured), null);
    } catch (InputException e) {
      return new Attempt(configured, null, e.withSource(source.getName(), ""));
    }
  }

  /// Collects the readings that extend `attempt`, which was made with `addedOptions`.
  private void explore(Attempt attempt, ReaderOptions addedOptions) throws IOException {
    List<Ambiguity> ambiguities = attempt.source().getAmbiguities();
    if (ambiguities.isEmpty()) {
      Parsed parsed = attempt.parsed();
      if (parsed != null && !discardsAllNumbers(parsed.instance(), addedOptions)) {
        readings.putIfAbsent(parsed.instance(), new Reading(addedOptions, summarize(parsed)));
      }
      return;
    }
    // Ambiguities that one option resolves together cannot be left to a later parse.
    List<ReaderOptions> alternatives = ambiguities.getFirst().alternatives();
    List<ReaderOptions> combinations = List.of(addedOptions);
    Set<String> earlierReasons = Set.copyOf(reasons);
    int earlierReadingCount = readings.size();
    for (Ambiguity ambiguity : ambiguities) {
      if (ambiguity.alternatives().getFirst().equals(alternatives.getFirst())) {
        reasons.add(ambiguity.reason().isEmpty() ? getReason(attempt) : ambiguity.reason());
        combinations =
            combinations.stream()
                .flatMap(base ->
                    ambiguity.alternatives().stream().flatMap(next -> merge(base, next).stream()))
                .limit(MAX_PARSES)
                .toList();
      }
    }
    for (ReaderOptions combination : combinations) {
      if (parseCount < MAX_PARSES && !combination.equals(addedOptions)) {
        explore(parse(source.withOptions(combination)), combination);
      }
    }
    if (readings.size() == earlierReadingCount && !addedOptions.values().isEmpty()) {
      // A branch without a new reading has nothing to explain.
      reasons.retainAll(earlierReasons);
    }
  }

  /// Returns whether `--negative` has left only zeros, as it does in a table of negated costs.
  private static boolean discardsAllNumbers(Instance instance, ReaderOptions addedOptions) {
    return addedOptions.has(ReaderOption.NEGATIVE)
        && instance.utilities().stream().allMatch(row -> row.total().signum() == 0);
  }

  /// Adds `alternative` to `addedOptions`; empty if it contradicts them or the user's options.
  private Optional<ReaderOptions> merge(ReaderOptions addedOptions, ReaderOptions alternative) {
    ReaderOptions merged = addedOptions;
    for (Map.Entry<ReaderOption, String> entry : alternative.values().entrySet()) {
      ReaderOption option = entry.getKey();
      ReaderOptions current = source.getOptions().withAll(merged);
      if (option.isCumulative()) {
        for (String element : alternative.getList(option)) {
          merged =
              current.getList(option).contains(element) ? merged : merged.with(option, element);
        }
      } else if (!current.has(option)) {
        merged = merged.with(option, entry.getValue());
      } else if (!current.hasValue(option, entry.getValue())) {
        return Optional.empty();
      }
    }
    return Optional.of(merged);
  }

  /// Returns the attempt's error message without the source's name; empty if it succeeded.
  private String getReason(Attempt attempt) {
    String message = attempt.error() == null ? "" : attempt.error().getMessage();
    String prefix = source.getName() + ": ";
    return message.startsWith(prefix) ? message.substring(prefix.length()) : message;
  }

  private InputException createError(Attempt first) {
    reasons.add(getReason(first));
    reasons.remove("");
    // A single error keeps its location as a field, which the Python package translates.
    InputException soleError = reasons.size() == 1 ? first.error() : null;
    String location = soleError == null ? "" : soleError.getLocation();
    String reason =
        soleError == null || location.isEmpty()
            ? String.join("; ", reasons.stream().limit(MAX_REASONS).toList())
            : soleError.getReason();
    if (readings.isEmpty()) {
      return source.createError(location, reason);
    }
    List<Reading> all = List.copyOf(readings.values());
    List<String> listed = new ArrayList<>();
    all.stream()
        .limit(MAX_READINGS_IN_MESSAGE)
        .forEach(reading -> listed.add("[" + reading.options() + "]"));
    if (all.size() > listed.size()) {
      listed.add("one of " + (all.size() - listed.size()) + " more");
    }
    return new AmbiguousInputException(
        source.getName(),
        location,
        reason + ". To choose a reading, pass " + MessageFormatter.joinWords(listed, "or"),
        all);
  }

  /// Describes the layout and the first agent's highest number, which distinguishes ranks from
  /// utilities.
  private static String summarize(Parsed parsed) {
    Instance instance = parsed.instance();
    String layout =
        parsed.reading() != null
            ? parsed.reading().summary()
            : MessageFormatter.formatCount(instance.hierarchy().leafCount(), "agent");
    int leaf = instance.hierarchy().leaves()[0];
    Valuation row = instance.utilities(leaf);
    return IntStream.of(instance.distinctItems())
        .boxed()
        .max(Comparator.comparing(row::numerator))
        .map(item ->
            (instance.direction() == Direction.CHORES
                    ? "%s; for %s, %s costs most, at %s"
                    : "%s; %s values %s most, at %s")
                .formatted(
                    layout,
                    MessageFormatter.quote(instance.hierarchy().name(leaf)),
                    MessageFormatter.quote(instance.items().get(item)),
                    Fractions.format(row.get(item))))
        .orElse(layout);
  }
}
