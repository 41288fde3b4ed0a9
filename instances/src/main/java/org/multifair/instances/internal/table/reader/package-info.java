/// Reads an instance from a table whose layout is known, and writes an instance as a table.
@NullMarked
package org.multifair.instances.internal.table.reader;

import org.jspecify.annotations.NullMarked;
