/** Timing, checking and reporting, for all suites. */
@NullMarked
package dev.tenon.perf.internal.measure;

import org.jspecify.annotations.NullMarked;
