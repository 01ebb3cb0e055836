/** The joins that give rows early: one symmetric core, and the papers' algorithms as policies over it. */
@NullMarked
package dev.tenon.engine.internal.ripple;

import org.jspecify.annotations.NullMarked;
