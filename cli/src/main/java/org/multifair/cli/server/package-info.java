/// The child process of the Python package: commands as JSON lines on the standard streams.
@NullMarked
package org.multifair.cli.server;

import org.jspecify.annotations.NullMarked;
