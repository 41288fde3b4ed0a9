package org.multifair.solver;

import java.util.Optional;
import org.apache.commons.numbers.fraction.BigFraction;

/// The progress of an optimization: the incumbent's objective value and a proved upper bound, if
/// there is one yet.
public record SearchProgress(BigFraction bestValue, Optional<BigFraction> upperBound) {}
