/** What the plug-in's parts share. It uses no other package of Tenon. */
@NullMarked
package dev.tenon.spark.internal;

import org.jspecify.annotations.NullMarked;
