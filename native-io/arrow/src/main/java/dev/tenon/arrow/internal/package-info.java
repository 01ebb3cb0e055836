/** What reading and writing Arrow share. */
@NullMarked
package dev.tenon.arrow.internal;

import org.jspecify.annotations.NullMarked;
