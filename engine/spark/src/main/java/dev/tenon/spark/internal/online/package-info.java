/** Online aggregation over a cluster. */
@NullMarked
package dev.tenon.spark.internal.online;

import org.jspecify.annotations.NullMarked;
