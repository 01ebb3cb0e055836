/** Shows Arrow's vectors to the engine as columns. */
@NullMarked
package dev.tenon.arrow.internal.read;

import org.jspecify.annotations.NullMarked;
