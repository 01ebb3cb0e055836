/** Off-heap memory and the budget that it is charged to. Not API. */
@NullMarked
package dev.tenon.memory.internal;

import org.jspecify.annotations.NullMarked;
