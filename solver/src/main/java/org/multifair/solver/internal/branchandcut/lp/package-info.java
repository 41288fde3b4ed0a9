/// The floating-point side of branch and cut, which proposes Lagrange multipliers and branches but
/// decides nothing: an LP per subproblem, and gradient descent where that is too large. Not API.
@NullMarked
package org.multifair.solver.internal.branchandcut.lp;

import org.jspecify.annotations.NullMarked;
