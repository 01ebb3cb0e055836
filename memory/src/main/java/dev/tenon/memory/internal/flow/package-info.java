/** Rows in flight: vectors and chunks, and how sources and sinks exchange them with the engine. Not API. */
@NullMarked
package dev.tenon.memory.internal.flow;

import org.jspecify.annotations.NullMarked;
