/// Enumerates trees, patterns and assignments for hunts and theorems.
@NullMarked
package org.multifair.search.internal.enumeration;

import org.jspecify.annotations.NullMarked;
