/** Tables and batches behind their public interfaces. Not API. */
@NullMarked
package dev.tenon.memory.internal.table;

import org.jspecify.annotations.NullMarked;
