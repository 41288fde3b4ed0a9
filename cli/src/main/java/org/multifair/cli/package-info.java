/// The command line: commands, text and pictures. No mathematics.
@NullMarked
package org.multifair.cli;

import org.jspecify.annotations.NullMarked;
