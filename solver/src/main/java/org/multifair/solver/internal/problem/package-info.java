/// The decision problem, budget and result that all engines share. Not API.
@NullMarked
package org.multifair.solver.internal.problem;

import org.jspecify.annotations.NullMarked;
