/** Tenon's join within one task. */
@NullMarked
package dev.tenon.spark.internal.task;

import org.jspecify.annotations.NullMarked;
