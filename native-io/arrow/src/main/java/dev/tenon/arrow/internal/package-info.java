/** The memory of batches, and access to Arrow's own. It may use the memory module. */
@NullMarked
package dev.tenon.arrow.internal;

import org.jspecify.annotations.NullMarked;
