/// What every reader uses: the decoded source, numbers, scoring rules, and builders for rows, trees
/// and limits.
@NullMarked
package org.multifair.instances.internal.io;

import org.jspecify.annotations.NullMarked;
