/** Finds out what the machine is like. Not API. */
@NullMarked
package dev.tenon.memory.internal.machine;

import org.jspecify.annotations.NullMarked;
