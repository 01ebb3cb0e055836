/** What the plug-in's parts share. */
@NullMarked
package dev.tenon.spark.internal;

import org.jspecify.annotations.NullMarked;
