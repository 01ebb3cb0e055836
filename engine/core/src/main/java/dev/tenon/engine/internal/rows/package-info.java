/** Rows at rest: their format, their pages, and the three ways of partitioning them. Not API. */
@NullMarked
package dev.tenon.engine.internal.rows;

import org.jspecify.annotations.NullMarked;
