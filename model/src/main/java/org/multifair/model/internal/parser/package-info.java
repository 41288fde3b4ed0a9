/// Notions as text: the tokens, the parser, and the rule that lists a node's comparisons.
@NullMarked
package org.multifair.model.internal.parser;

import org.jspecify.annotations.NullMarked;
