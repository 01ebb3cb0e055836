/** Benchmarks of what a program that embeds Tenon does. It may use {@code measure}, {@code peer} and {@code data}. */
@NullMarked
package dev.tenon.perf.internal.embedded;

import org.jspecify.annotations.NullMarked;
