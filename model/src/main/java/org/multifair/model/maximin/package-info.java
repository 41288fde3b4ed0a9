/// Linear bounds on maximin shares.
///
/// Shared between modules; not API.
@NullMarked
package org.multifair.model.maximin;

import org.jspecify.annotations.NullMarked;
