/** Apache Arrow vectors, readers and IPC files as inputs and results of joins. */
@NullMarked
package dev.tenon.arrow;

import org.jspecify.annotations.NullMarked;
