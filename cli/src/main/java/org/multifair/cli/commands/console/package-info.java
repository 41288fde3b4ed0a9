/// A run's streams, progress bar, failures and exit code.
@NullMarked
package org.multifair.cli.commands.console;

import org.jspecify.annotations.NullMarked;
