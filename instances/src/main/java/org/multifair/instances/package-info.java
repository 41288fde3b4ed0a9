/// Reads and writes instances and allocations, and holds the built-in instances and trees.
@NullMarked
package org.multifair.instances;

import org.jspecify.annotations.NullMarked;
