/** Flame graphs and hardware counters of a benchmark's joins. */
@NullMarked
package dev.tenon.perf.internal.profile;

import org.jspecify.annotations.NullMarked;
