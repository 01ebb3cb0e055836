/** Public benchmarks of whole queries, beside DuckDB. */
@NullMarked
package dev.tenon.perf.internal.suite;

import org.jspecify.annotations.NullMarked;
