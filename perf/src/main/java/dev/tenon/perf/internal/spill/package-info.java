/** The spill suite: the kernel's join under memory limits. */
@NullMarked
package dev.tenon.perf.internal.spill;

import org.jspecify.annotations.NullMarked;
