/// The paper's allocation algorithms, and repair by local search.
@NullMarked
package org.multifair.algorithms;

import org.jspecify.annotations.NullMarked;
