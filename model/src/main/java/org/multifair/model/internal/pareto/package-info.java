/// The search for an allocation that Pareto-dominates a given one.
@NullMarked
package org.multifair.model.internal.pareto;

import org.jspecify.annotations.NullMarked;
