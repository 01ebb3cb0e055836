/** The ways that a result reaches its caller. Not API. */
@NullMarked
package dev.tenon.engine.internal.output;

import org.jspecify.annotations.NullMarked;
