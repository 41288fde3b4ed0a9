/// The exact search for a maximin share, on plain numbers.
@NullMarked
package org.multifair.model.internal.partition;

import org.jspecify.annotations.NullMarked;
