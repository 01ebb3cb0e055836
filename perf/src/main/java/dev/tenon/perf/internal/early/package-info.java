/** The early suite: how soon the first rows come, and what that costs in total time. */
@NullMarked
package dev.tenon.perf.internal.early;

import org.jspecify.annotations.NullMarked;
