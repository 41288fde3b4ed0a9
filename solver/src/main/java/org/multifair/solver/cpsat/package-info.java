/// Safe settings for CP-SAT.
///
/// Shared between modules; not API.
@NullMarked
package org.multifair.solver.cpsat;

import org.jspecify.annotations.NullMarked;
