/// Formats numbers, names, verdicts and tables as text, and results as JSON.
@NullMarked
package org.multifair.cli.text;

import org.jspecify.annotations.NullMarked;
