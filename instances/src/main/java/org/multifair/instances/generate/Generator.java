package org.multifair.instances.generate;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;
import java.util.Optional;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.simple.RandomSource;
import org.multifair.instances.support.SizeLimit;
import org.multifair.model.Direction;
import org.multifair.model.Hierarchy;
import org.multifair.model.InputException;
import org.multifair.model.Instance;
import org.multifair.model.Valuation;

/// A distribution of instances. Immutable and safe to share between threads.
///
/// ```
/// Instance instance =
///     Generator.of(Trees.withNodes("comb", 15), 30, Preferences.of(Model.MALLOWS, 0.2, 0.8))
///         .withWeights(Weights.RANDOM)
///         .generate(1, 0);
/// ```
///
/// Utilities are multiples of 10^-6, so an instance that is saved is the one that was tested.
///
/// @param normalized whether every leaf's utilities sum to exactly 1; a leaf that values nothing is
///   drawn again
/// @param direction whether the numbers are utilities or costs; it changes no number
public record Generator(
    Trees trees,
    int items,
    Preferences preferences,
    Weights weights,
    Valuations valuations,
    boolean normalized,
    Direction direction) {
  private static final int MAX_ATTEMPTS = 100;

  public Generator {
    if (items < (normalized ? 1 : 0)) {
      throw new InputException(
          items < 0
              ? "items must be non-negative, but was " + items
              : "an instance without items cannot be normalized");
    }
    SizeLimit.ITEMS.check(items);
    SizeLimit.UTILITIES.check((long) items * trees.getMaxLeafCount());
    weights = weights == Weights.GIVEN ? trees.ownWeights() : weights;
  }

  /// Creates a distribution of goods.
  public Generator(
      Trees trees,
      int items,
      Preferences preferences,
      Weights weights,
      Valuations valuations,
      boolean normalized) {
    this(trees, items, preferences, weights, valuations, normalized, Direction.GOODS);
  }

  /// Returns a generator with the trees' own weights and general valuations, not normalized.
  public static Generator of(Trees trees, int items, Preferences preferences) {
    return new Generator(trees, items, preferences, Weights.GIVEN, Valuations.GENERAL, false);
  }

  public Generator withWeights(Weights newWeights) {
    return new Generator(trees, items, preferences, newWeights, valuations, normalized, direction);
  }

  public Generator withValuations(Valuations newValuations) {
    return new Generator(trees, items, preferences, weights, newValuations, normalized, direction);
  }

  public Generator normalizing() {
    return new Generator(trees, items, preferences, weights, valuations, true, direction);
  }

  public Generator withDirection(Direction newDirection) {
    return new Generator(trees, items, preferences, weights, valuations, normalized, newDirection);
  }

  /// Returns the instance with this index in the seed's sequence; its description is [#command].
  /// Other seeds, indices, trees, sizes, weights or preferences give independent instances.
  ///
  /// @throws InputException if it must be normalized, but some leaf never values anything
  public Instance generate(long seed, long index) {
    UniformRandomProvider random = createRandom(formatSeedKey(seed, index));
    Hierarchy shape = trees.draw(random);
    Hierarchy tree = weights == trees.ownWeights() ? shape : weights.applyTo(shape, random);
    boolean sumsToOne = normalized || preferences.model() == Model.RESAMPLING;
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      Optional<List<Valuation>> rows =
          UtilitySampler.drawRows(
              tree, preferences.drawRootState(items, random), valuations, sumsToOne);
      if (rows.isPresent()) {
        return Instance.of(tree, rows.get())
            .withDirection(direction)
            .withDescription(command(seed, index));
      }
    }
    throw new InputException(
        "cannot normalize: with the model %s some leaf values nothing in every attempt"
            .formatted(preferences));
  }

  /// Returns the command line that generates the instance for `seed` and `index`.
  public String command(long seed, long index) {
    return "multifair generate "
        + formatSeedKey(seed, index)
        + (valuations == Valuations.GENERAL ? "" : " --valuations " + valuations)
        + (normalized ? " --normalized" : "")
        + (direction == Direction.CHORES ? " --chores" : "");
  }

  /// Returns the text whose hash seeds the instance. Any change to it changes every published
  /// study.
  private String formatSeedKey(long seed, long index) {
    return (trees + " --items " + items + " --weights " + weights)
        + (" --model " + preferences + " --seed " + seed + " --index " + index);
  }

  private static UniformRandomProvider createRandom(String key) {
    try {
      byte[] state =
          MessageDigest.getInstance("SHA-256").digest(key.getBytes(StandardCharsets.UTF_8));
      return RandomSource.XO_SHI_RO_256_PP.create(state);
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException("every Java platform has SHA-256", impossible);
    }
  }
}
