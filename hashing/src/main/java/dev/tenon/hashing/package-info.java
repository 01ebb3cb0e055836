/** The choices of hash table and hash function that a join offers. */
@NullMarked
package dev.tenon.hashing;

import org.jspecify.annotations.NullMarked;
