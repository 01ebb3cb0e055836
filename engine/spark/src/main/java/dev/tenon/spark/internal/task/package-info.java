/** Runs Tenon's join within one Spark task, on the task's thread and memory. It may use Tenon's public API. */
@NullMarked
package dev.tenon.spark.internal.task;

import org.jspecify.annotations.NullMarked;
