/// The tree and its allocation drawn as text, SVG, TikZ and DOT.
@NullMarked
package org.multifair.cli.report.pictures;

import org.jspecify.annotations.NullMarked;
