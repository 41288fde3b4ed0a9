/// Reads and writes JSON: multifair's own and fairpyx's.
@NullMarked
package org.multifair.instances.internal.json;

import org.jspecify.annotations.NullMarked;
