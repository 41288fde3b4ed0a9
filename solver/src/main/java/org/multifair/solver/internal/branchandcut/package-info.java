/// Branch and cut on counts of goods, with optional proof logging. Not API.
@NullMarked
package org.multifair.solver.internal.branchandcut;

import org.jspecify.annotations.NullMarked;
