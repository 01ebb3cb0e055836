/**
 * Online aggregation over a cluster: the driver samples splits in rounds, and adds up the tasks' groups. It may use
 * {@code task} and Tenon's public API.
 */
@NullMarked
package dev.tenon.spark.internal.online;

import org.jspecify.annotations.NullMarked;
