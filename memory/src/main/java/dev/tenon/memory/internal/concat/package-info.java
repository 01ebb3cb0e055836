/** Several sources read as one. */
@NullMarked
package dev.tenon.memory.internal.concat;

import org.jspecify.annotations.NullMarked;
