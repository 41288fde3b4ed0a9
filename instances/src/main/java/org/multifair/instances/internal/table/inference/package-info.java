/// Infers the parts of a table's layout that the options leave open, and reports each ambiguity.
/// [LayoutInference] is the entry point.
@NullMarked
package org.multifair.instances.internal.table.inference;

import org.jspecify.annotations.NullMarked;
