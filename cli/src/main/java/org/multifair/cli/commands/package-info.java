/// The commands that generate, convert, solve or check single instances.
@NullMarked
package org.multifair.cli.commands;

import org.jspecify.annotations.NullMarked;
