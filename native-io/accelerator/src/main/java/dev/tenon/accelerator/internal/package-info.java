/**
 * The optional routines in C: software prefetch and non-temporal stores. Every caller has a path in Java beside them. It uses
 * only {@code memory}.
 */
@NullMarked
package dev.tenon.accelerator.internal;

import org.jspecify.annotations.NullMarked;
