/** Tenon's data model: types, columns, tables, batches, and the sources and sinks of a join. */
@NullMarked
package dev.tenon.memory;

import org.jspecify.annotations.NullMarked;
