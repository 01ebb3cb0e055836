package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.rows.RowLayout;
import java.util.List;

/**
 * The side that tables are built on, as a {@link Matcher} needs to know it.
 *
 * @param stored the values that its rows hold, in the order of the layout
 * @param hashed whether any of its words is a hash
 */
record BuildSide(Side side, RowLayout layout, List<Expr> stored, boolean hashed) {}
