/// Hunts for counterexamples. Start at [org.multifair.search.hunt.Hunt].
@NullMarked
package org.multifair.search.hunt;

import org.jspecify.annotations.NullMarked;
