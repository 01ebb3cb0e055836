/** How people spell numbers and dates. */
@NullMarked
package dev.tenon.memory.internal.text;

import org.jspecify.annotations.NullMarked;
