/** The joins for inputs that are larger than memory. Not API. */
@NullMarked
package dev.tenon.engine.internal.overflow;

import org.jspecify.annotations.NullMarked;
