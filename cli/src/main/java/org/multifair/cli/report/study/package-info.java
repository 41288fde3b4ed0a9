/// An experiment's results as tables, plots, CSV and a page.
@NullMarked
package org.multifair.cli.report.study;

import org.jspecify.annotations.NullMarked;
