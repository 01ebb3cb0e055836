/** What stands behind an engine's public face. Not API. */
@NullMarked
package dev.tenon.engine.internal;

import org.jspecify.annotations.NullMarked;
