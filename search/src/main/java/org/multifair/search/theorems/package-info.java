/// Validates claims: the [paper's][org.multifair.search.theorems.PaperClaims], and conjectures of
/// your own. Start at [org.multifair.search.theorems.Validation].
@NullMarked
package org.multifair.search.theorems;

import org.jspecify.annotations.NullMarked;
