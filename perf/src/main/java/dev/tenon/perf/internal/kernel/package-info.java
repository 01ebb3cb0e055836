/** The kernel suite: joins of columns that are already in memory. */
@NullMarked
package dev.tenon.perf.internal.kernel;

import org.jspecify.annotations.NullMarked;
