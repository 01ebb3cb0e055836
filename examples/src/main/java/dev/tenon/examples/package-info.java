/** Small programs that use the library. They are not API. */
@NullMarked
package dev.tenon.examples;

import org.jspecify.annotations.NullMarked;
