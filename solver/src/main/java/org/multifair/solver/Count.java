package org.multifair.solver;

import java.math.BigInteger;
import java.util.Optional;
import org.multifair.model.Allocation;

/// The number of complete allocations with the requested α. Identical goods count as distinct.
public sealed interface Count {
  /// Returns the number of allocations counted.
  BigInteger fairCount();

  /// Returns one verified allocation, if any was counted.
  Optional<Allocation> example();

  /// The enumeration finished, so the count is exact.
  record Exactly(BigInteger fairCount, Optional<Allocation> example) implements Count {}

  /// A time or size limit stopped the enumeration, so the count is a lower bound.
  record AtLeast(BigInteger fairCount, Optional<Allocation> example) implements Count {}
}
