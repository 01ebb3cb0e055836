/**
 * The sorted-index join, for whatever hashing alone cannot match: as-of, range, band and overlap joins, an OR of keys, first
 * and last matches, and nested loops. It may use {@code join.inmemory} and what that uses.
 */
@NullMarked
package dev.tenon.engine.internal.join.range;

import org.jspecify.annotations.NullMarked;
