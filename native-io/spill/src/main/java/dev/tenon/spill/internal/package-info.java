/** Overflow files: written in checksummed blocks, and read in place through bounded mappings. Not API. */
@NullMarked
package dev.tenon.spill.internal;

import org.jspecify.annotations.NullMarked;
