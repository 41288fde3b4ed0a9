/// The solvers that decide formulas.
@NullMarked
package org.multifair.search.internal.smt;

import org.jspecify.annotations.NullMarked;
