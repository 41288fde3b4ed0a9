/// The options that say how to read a file, under the names that the command line uses.
@NullMarked
package org.multifair.instances.options;

import org.jspecify.annotations.NullMarked;
