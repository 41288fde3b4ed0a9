/// Benchmarks, and the baseline implementations that they compare against.
@NullMarked
package org.multifair.benchmarks;

import org.jspecify.annotations.NullMarked;
