/// Runs resumable jobs: a [org.multifair.search.run.Job] is a list of independent units, a
/// [org.multifair.search.run.Runner] passes them to workers, and a journal stores their results.
@NullMarked
package org.multifair.search.run;

import org.jspecify.annotations.NullMarked;
