/// Counterexample-guided search of one tree, for fixed weights or for a weight region.
@NullMarked
package org.multifair.search.internal.cegis;

import org.jspecify.annotations.NullMarked;
