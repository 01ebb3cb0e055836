/** Tenon's API. Start with {@link dev.tenon.engine.JoinEngine}. */
@NullMarked
package dev.tenon.engine;

import org.jspecify.annotations.NullMarked;
