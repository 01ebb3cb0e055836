package dev.tenon.engine.internal.operator;

import dev.tenon.engine.AsOfDirection;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.ForeignFunction;
import dev.tenon.engine.internal.expr.Program;
import dev.tenon.memory.internal.vector.Vector;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The condition of an as-of join, over a left and a right value in the form in which they are compared. It is not a test of
 * one pair, since it depends on the other right rows, so the planner turns it into an {@link IndexPlan}.
 *
 * @param tolerance the greatest distance, in the values' own unit
 */
public record AsOf(
        AsOfDirection direction, boolean strict, @Nullable BigDecimal tolerance) implements ForeignFunction {
    public static boolean isOne(Expr condition) {
        return condition instanceof Expr.Foreign foreign && foreign.function() instanceof AsOf;
    }

    @Override
    public IntConsumer loop(Vector[] operands, Vector into, Program.Environment environment) {
        throw new IllegalStateException("an as-of condition is searched for, and never evaluated");
    }

    @Override
    public String describe(List<Expr> operands, Function<Expr, String> spelling) {
        String relation = switch (direction) {
            case BACKWARD -> strict ? " the last before " : " the last at or before ";
            case FORWARD -> strict ? " the first after " : " the first at or after ";
            case NEAREST -> strict ? " the nearest other to " : " the nearest to ";
        };
        return spelling.apply(operands.getLast())
                + relation
                + spelling.apply(operands.getFirst())
                + (tolerance == null ? "" : ", within the tolerance");
    }
}
