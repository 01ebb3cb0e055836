/** Databases as sources and sinks, through JDBC. It may use its internal package and the memory module. */
@NullMarked
package dev.tenon.jdbc;

import org.jspecify.annotations.NullMarked;
