/** Writes CSV: workers format rows in parallel, and take turns at one destination. Not API. */
@NullMarked
package dev.tenon.csv.internal.write;

import org.jspecify.annotations.NullMarked;
