/// Reads PrefLib ballots and allocation files.
@NullMarked
package org.multifair.instances.internal.formats;

import org.jspecify.annotations.NullMarked;
