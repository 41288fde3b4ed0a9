/// A CDCL(T) solver for linear real arithmetic. Floating point only guides the search: a refutation
/// is an empty `Clause`, whose rules check every step exactly.
///
/// It avoids the pivots on long fractions that take nearly all of Z3's time on a hunt's queries.
@NullMarked
package org.multifair.search.internal.cdcl;

import org.jspecify.annotations.NullMarked;
