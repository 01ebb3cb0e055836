/** Tenon inside Apache Spark. */
@NullMarked
package dev.tenon.spark;

import org.jspecify.annotations.NullMarked;
