/// Exact arithmetic on fractions.
///
/// Shared between modules; not API.
@NullMarked
package org.multifair.model.math;

import org.jspecify.annotations.NullMarked;
