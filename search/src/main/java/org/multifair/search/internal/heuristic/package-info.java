/// Stochastic local search on instances with few kinds of leaf and item. It uses floating point, so
/// its results are only candidates for exact verification.
@NullMarked
package org.multifair.search.internal.heuristic;

import org.jspecify.annotations.NullMarked;
