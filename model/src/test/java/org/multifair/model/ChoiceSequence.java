package org.multifair.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Shrinkable;
import net.jqwik.api.ShrinkingDistance;

/// A generated value with the random choices that produced it.
///
/// Shrinking deletes or lowers choices and runs the generator again, so every shrunk value is
/// valid. This is the internal test-case reduction of Hypothesis (MacIver and Donaldson, 2020).
record ChoiceSequence<T>(Function<Random, T> generator, List<Integer> choices, T value)
    implements Shrinkable<T> {
  /// Stops a generator that rejects every draw once the replayed choices are used up.
  private static final int MAX_EXTRA_CHOICES = 1000;

  /// Runs `generator` on fresh choices from `seed`.
  static <T> ChoiceSequence<T> record(Function<Random, T> generator, long seed) {
    Random source = new Random(seed);
    return runGenerator(generator, (_, bound) -> source.nextInt(bound));
  }

  private static <T> ChoiceSequence<T> runGenerator(
      Function<Random, T> generator, Chooser chooser) {
    List<Integer> choices = new ArrayList<>();
    Random random =
        new Random() {
          @Override
          public int nextInt(int bound) {
            choices.add(chooser.choose(choices.size(), bound));
            return choices.getLast();
          }

          @Override
          public int nextInt(int origin, int bound) {
            return origin + nextInt(bound - origin);
          }

          /// Every other method of [Random] draws its bits here.
          @Override
          protected int next(int bits) {
            return bits <= 16
                ? nextInt(1 << bits)
                : nextInt(1 << (bits - 16)) << 16 | nextInt(1 << 16);
          }
        };
    T value = generator.apply(random);
    return new ChoiceSequence<>(generator, choices, value);
  }

  private interface Chooser {
    /// Returns the choice with this index, from 0 to `bound - 1`.
    int choose(int index, int bound);
  }

  private static final class TooManyChoicesException extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private Optional<ChoiceSequence<T>> replayChoices(List<Integer> edited) {
    try {
      return Optional.of(
          runGenerator(
              generator,
              (index, bound) -> {
                if (index > choices.size() + MAX_EXTRA_CHOICES) {
                  throw new TooManyChoicesException();
                }
                return index < edited.size() ? Math.min(edited.get(index), bound - 1) : 0;
              }));
    } catch (TooManyChoicesException _) {
      return Optional.empty();
    }
  }

  @Override
  public Stream<Shrinkable<T>> shrink() {
    ShrinkingDistance current = distance();
    return IntStream.range(0, choices.size())
        .boxed()
        .flatMap(this::generateEdits)
        .flatMap(edited -> replayChoices(edited).stream())
        .filter(candidate -> candidate.distance().compareTo(current) < 0)
        .map(candidate -> candidate);
  }

  /// Returns the choices with a block deleted at `index`, or with that choice lowered.
  private Stream<List<Integer>> generateEdits(int index) {
    int choice = choices.get(index);
    Stream<List<Integer>> deletions =
        Stream.of(8, 4, 3, 2, 1)
            .filter(length -> index + length <= choices.size())
            .map(length -> {
              List<Integer> edited = new ArrayList<>(choices);
              edited.subList(index, index + length).clear();
              return edited;
            });
    Stream<List<Integer>> reductions =
        Stream.of(0, choice / 2, choice - 1)
            .filter(lower -> lower >= 0 && lower < choice)
            .distinct()
            .map(lower -> {
              List<Integer> edited = new ArrayList<>(choices);
              edited.set(index, lower);
              return edited;
            });
    return Stream.concat(reductions, deletions);
  }

  @Override
  public ShrinkingDistance distance() {
    return ShrinkingDistance.of(choices.size(), choices.stream().mapToLong(choice -> choice).sum());
  }
}
