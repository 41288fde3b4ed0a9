/// The commands that run long jobs, which can be stopped, resumed and sharded.
@NullMarked
package org.multifair.cli.commands.jobs;

import org.jspecify.annotations.NullMarked;
