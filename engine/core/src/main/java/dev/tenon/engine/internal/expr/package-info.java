/** Expressions: their grammar, their types, and the loops that evaluate them. Not API. */
@NullMarked
package dev.tenon.engine.internal.expr;

import org.jspecify.annotations.NullMarked;
