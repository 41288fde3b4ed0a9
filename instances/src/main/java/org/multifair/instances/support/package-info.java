/// Utilities that multifair's modules share: atomic file writes, the build ID, message formatting,
/// CSV escaping and size limits. This package is not API, and may change in any release.
@NullMarked
package org.multifair.instances.support;

import org.jspecify.annotations.NullMarked;
