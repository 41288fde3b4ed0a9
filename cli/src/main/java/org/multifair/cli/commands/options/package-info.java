/// Options that several commands share.
@NullMarked
package org.multifair.cli.commands.options;

import org.jspecify.annotations.NullMarked;
