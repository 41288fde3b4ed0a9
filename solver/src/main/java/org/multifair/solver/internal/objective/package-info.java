/// Utilitarian welfare, Nash welfare and leximin as lexicographic objectives. Not API.
@NullMarked
package org.multifair.solver.internal.objective;

import org.jspecify.annotations.NullMarked;
