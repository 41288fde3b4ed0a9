/// Studies of how often an algorithm is unfair on random instances: the paper's, or any grid.
@NullMarked
package org.multifair.search.experiment;

import org.jspecify.annotations.NullMarked;
