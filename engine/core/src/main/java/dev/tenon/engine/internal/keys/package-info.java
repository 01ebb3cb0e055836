/** Checks of a join's keys before it runs: near misses, repeats and duplicates. */
@NullMarked
package dev.tenon.engine.internal.keys;

import org.jspecify.annotations.NullMarked;
