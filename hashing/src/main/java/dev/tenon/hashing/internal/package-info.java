/** Keys as 64-bit words, and the tables that hold them. Not API. */
@NullMarked
package dev.tenon.hashing.internal;

import org.jspecify.annotations.NullMarked;
