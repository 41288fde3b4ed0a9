/// The conditions beyond the paper's nine, built in or defined by text, and their evidence.
@NullMarked
package org.multifair.model.conditions;

import org.jspecify.annotations.NullMarked;
