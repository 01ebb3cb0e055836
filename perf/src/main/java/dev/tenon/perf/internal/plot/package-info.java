/** Results over time, drawn as SVG. */
@NullMarked
package dev.tenon.perf.internal.plot;

import org.jspecify.annotations.NullMarked;
