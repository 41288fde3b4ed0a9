/// Turns delimited text and .xlsx workbooks into rows and columns, and classifies titles and cells.
///
/// A workbook is parsed here, as streams of XML. Neither fastexcel nor POI's streaming handler
/// reports outlines, indentation or hidden columns; the first rejects ISO dates, and the second
/// skips the cells of a strict workbook.
@NullMarked
package org.multifair.instances.internal.table.cells;

import org.jspecify.annotations.NullMarked;
