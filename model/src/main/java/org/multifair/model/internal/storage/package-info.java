/// How the model's types hold their names and numbers. Not API.
@NullMarked
package org.multifair.model.internal.storage;

import org.jspecify.annotations.NullMarked;
