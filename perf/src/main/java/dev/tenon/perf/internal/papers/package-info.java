/** Published experiments, repeated on Tenon. */
@NullMarked
package dev.tenon.perf.internal.papers;

import org.jspecify.annotations.NullMarked;
