package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.plan.Volume;

/**
 * The two sides of a join or of a part of one, each to be read once.
 *
 * @param expected the size of the build side, as far as it is known
 * @param level how often these rows have been split into buckets already
 */
public record Sides(Side buildSide, Feed build, Feed probe, Volume expected, int level) {}
