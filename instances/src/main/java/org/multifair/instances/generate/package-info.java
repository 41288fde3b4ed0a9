/// Random instances: the paper's trees, weights and preference models, and a few more.
@NullMarked
package org.multifair.instances.generate;

import org.jspecify.annotations.NullMarked;
