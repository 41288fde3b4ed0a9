/// The model of Lucet, Benabbou, Beynier and Maudet, *Multilevel Fair Allocation under Additive
/// Preferences*, and the exact [org.multifair.model.Checker] that judges every allocation.
@NullMarked
package org.multifair.model;

import org.jspecify.annotations.NullMarked;
