/** Writes Parquet files. */
@NullMarked
package dev.tenon.parquet.internal.write;

import org.jspecify.annotations.NullMarked;
