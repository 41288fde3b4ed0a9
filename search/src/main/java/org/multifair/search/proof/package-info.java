/// What hunts and bounded proofs share: the weights that they cover, and the record of a proof.
@NullMarked
package org.multifair.search.proof;

import org.jspecify.annotations.NullMarked;
