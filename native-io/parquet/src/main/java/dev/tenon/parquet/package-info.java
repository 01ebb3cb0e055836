/** Parquet files as inputs and results of joins. */
@NullMarked
package dev.tenon.parquet;

import org.jspecify.annotations.NullMarked;
