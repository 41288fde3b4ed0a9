/// Backtracking search in plain Java, which shares no pruning with the other engines. Not API.
@NullMarked
package org.multifair.solver.internal.backtracking;

import org.jspecify.annotations.NullMarked;
