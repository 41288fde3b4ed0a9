/// Instances whose utilities and weights are variables, and formulas over them.
@NullMarked
package org.multifair.search.internal.symbolic;

import org.jspecify.annotations.NullMarked;
