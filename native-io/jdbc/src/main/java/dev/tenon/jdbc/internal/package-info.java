/** Connections, types, and the reading and writing of rows. It may use the memory module. */
@NullMarked
package dev.tenon.jdbc.internal;

import org.jspecify.annotations.NullMarked;
