/// Schedules the solver's components, for decision and for optimization. Not API.
@NullMarked
package org.multifair.solver.internal.portfolio;

import org.jspecify.annotations.NullMarked;
