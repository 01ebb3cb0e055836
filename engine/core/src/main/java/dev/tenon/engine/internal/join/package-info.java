/** The join algorithms, and the one path from inputs to results that they share. Not API. */
@NullMarked
package dev.tenon.engine.internal.join;

import org.jspecify.annotations.NullMarked;
