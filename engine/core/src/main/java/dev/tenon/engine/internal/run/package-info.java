/** Runs phases of bounded steps on the engine's threads and the caller's. It knows nothing of joins. Not API. */
@NullMarked
package dev.tenon.engine.internal.run;

import org.jspecify.annotations.NullMarked;
