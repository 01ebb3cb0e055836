/** Puts a join's rows into Arrow's vectors. */
@NullMarked
package dev.tenon.arrow.internal.write;

import org.jspecify.annotations.NullMarked;
