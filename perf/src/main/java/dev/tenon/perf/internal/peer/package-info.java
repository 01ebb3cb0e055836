/** What Tenon is measured against. */
@NullMarked
package dev.tenon.perf.internal.peer;

import org.jspecify.annotations.NullMarked;
