/// Simulated annealing on allocations, in floating point. Callers verify its results.
///
/// Shared between modules; not API.
@NullMarked
package org.multifair.algorithms.localsearch;

import org.jspecify.annotations.NullMarked;
