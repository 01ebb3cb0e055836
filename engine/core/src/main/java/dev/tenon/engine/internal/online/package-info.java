/** Online aggregation: a join run in rounds over a growing random sample, and the estimates that each round allows. */
@NullMarked
package dev.tenon.engine.internal.online;

import org.jspecify.annotations.NullMarked;
