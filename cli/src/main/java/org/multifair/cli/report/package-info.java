/// Self-contained web pages about instances and answers.
@NullMarked
package org.multifair.cli.report;

import org.jspecify.annotations.NullMarked;
