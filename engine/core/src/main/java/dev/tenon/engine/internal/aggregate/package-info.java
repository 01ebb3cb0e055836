/** Exact aggregates over joined rows, kept by each worker for each group and for each cell of a sample. */
@NullMarked
package dev.tenon.engine.internal.aggregate;

import org.jspecify.annotations.NullMarked;
