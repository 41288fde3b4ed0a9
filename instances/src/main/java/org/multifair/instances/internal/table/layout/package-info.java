/// The role of each row and column of a table: built from options, and converted back to them.
@NullMarked
package org.multifair.instances.internal.table.layout;

import org.jspecify.annotations.NullMarked;
