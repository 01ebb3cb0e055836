/** Random concurrent joins, checked against an oracle. */
@NullMarked
package dev.tenon.perf.internal.stress;

import org.jspecify.annotations.NullMarked;
