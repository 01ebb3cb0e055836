/** Whole commands, from file to file. */
@NullMarked
package dev.tenon.perf.internal.files;

import org.jspecify.annotations.NullMarked;
