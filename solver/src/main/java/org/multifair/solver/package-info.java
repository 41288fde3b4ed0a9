/// Exact answers about one instance: whether a fair allocation exists, the best α, and more. Start
/// at [org.multifair.solver.Solver].
@NullMarked
package org.multifair.solver;

import org.jspecify.annotations.NullMarked;
