/// Work over many instances: hunts, theorems and experiments, and the journal that they share.
@NullMarked
package org.multifair.search;

import org.jspecify.annotations.NullMarked;
