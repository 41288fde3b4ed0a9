/// Runs the command line's work units on Spark.
@NullMarked
package org.multifair.cluster;

import org.jspecify.annotations.NullMarked;
