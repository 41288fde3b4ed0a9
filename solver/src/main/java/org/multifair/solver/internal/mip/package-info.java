/// The integer linear encoding of a decision problem, and the solvers that take it: CP-SAT, Choco
/// and SCIP.
@NullMarked
package org.multifair.solver.internal.mip;

import org.jspecify.annotations.NullMarked;
