/** The plug-in's part in planning, on the driver. */
@NullMarked
package dev.tenon.spark.internal.plan;

import org.jspecify.annotations.NullMarked;
