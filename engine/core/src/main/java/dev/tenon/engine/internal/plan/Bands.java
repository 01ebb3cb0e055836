package dev.tenon.engine.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Program;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.expr.TypeRules;
import dev.tenon.engine.internal.operator.IndexPlan;
import dev.tenon.engine.internal.sql.DatePart;
import dev.tenon.memory.DataType;
import dev.tenon.memory.internal.vector.Vector;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/**
 * Finds the inequalities that a bound on a difference implies: {@code abs(left.x - right.y) <= 5} puts {@code y} between
 * {@code x - 5} and {@code x + 5}. They are in doubles and a little wide, so that nothing overflows and no rounding loses a
 * match. The condition itself still decides.
 */
final class Bands {
    private static final double SECONDS_PER_DAY = 86_400;

    /** {@code minuend - subtrahend}, in steps of {@code unit}. It may be up to {@code error} from the true difference. */
    private record Difference(Expr minuend, Expr subtrahend, double unit, double error, boolean mayBeNan) {
        Difference negated() {
            return new Difference(/* minuend= */ subtrahend, /* subtrahend= */ minuend, unit, error, mayBeNan);
        }
    }

    /** {@code difference <= sign * width}. One that is {@code negated} was written as a lower bound. */
    private record Band(Difference difference, Expr width, int sign, boolean negated) {}

    private Bands() {}

    /** Returns the inequalities that some conjuncts imply. Where it has the choice, it shifts the probe side's value. */
    static List<IndexPlan.Inequality> impliedBy(List<Expr> terms, Side build) {
        List<Band> bands = terms.stream().flatMap(Bands::of).toList();
        return bands.stream()
                // NaN is greater than any lower bound, so only an upper one beside it keeps out the values that make
                // one.
                .filter(band -> !band.negated
                        || !band.difference.mayBeNan
                        || bands.stream()
                                .anyMatch(
                                        other -> !other.negated && other.difference.equals(band.difference.negated())))
                .map(band -> inequality(band, build))
                .toList();
    }

    private static Stream<Band> of(Expr term) {
        Predicates.Ordering ordering = Predicates.asOrdering(term);
        if (ordering == null) {
            return Stream.empty();
        }
        Expr lesser = unwidened(ordering.lesser());
        Stream<Difference> bounded = lesser instanceof Expr.Call call && call.operator() == Operator.ABS
                ? difference(unwidened(call.operands().getFirst())).flatMap(each -> Stream.of(each, each.negated()))
                : difference(lesser);
        return Stream.concat(
                        bounded.map(each -> new Band(each, ordering.greater(), 1, false)),
                        difference(unwidened(ordering.greater()))
                                .map(each -> new Band(each.negated(), ordering.lesser(), -1, true)))
                .filter(band -> band.width.type().isNumeric()
                        && !(band.width.reads(Side.LEFT) && band.width.reads(Side.RIGHT)));
    }

    private static Stream<Difference> difference(Expr value) {
        if (!(value instanceof Expr.Call(Operator operator, Type type, List<Expr> operands))) {
            return Stream.empty();
        }
        Difference difference = null;
        if (operator == Operator.SUBTRACT && type.isNumeric()) {
            boolean ofDates = operands.getFirst().type().is(Type.Family.TIME);
            difference = new Difference(
                    operands.getFirst(),
                    operands.getLast(),
                    ofDates ? SECONDS_PER_DAY : 1,
                    0,
                    type.is(Type.Family.REAL));
        } else if (operator == Operator.DATE_DIFF
                && operands.getFirst() instanceof Expr.Literal(Type _, String name)
                && name != null) {
            double seconds = (double) requireNonNull(DatePart.named(name)).micros / 1e6;
            difference =
                    seconds == 0 ? null : new Difference(operands.getLast(), operands.get(1), seconds, seconds, false);
        }
        return difference == null || Predicates.bySide(difference.minuend, difference.subtrahend) == null
                ? Stream.empty()
                : Stream.of(difference);
    }

    private static IndexPlan.Inequality inequality(Band band, Side build) {
        Difference difference = band.difference;
        Side lesser = difference.minuend.reads(Side.LEFT) ? Side.LEFT : Side.RIGHT;
        Side shifted = band.width.reads(build) ? build : build.other();
        BySide<Expr> values = BySide.of(side -> {
            Expr value = real(side == lesser ? difference.minuend : difference.subtrahend);
            return side == shifted
                    ? new Expr.Foreign(
                            List.of(value, real(band.width)),
                            new Edge(side != lesser, band.sign * difference.unit, difference.error))
                    : value;
        });
        return IndexColumns.inequality(values, lesser, false, false);
    }

    /** A time becomes its seconds. */
    private static Expr real(Expr value) {
        return TypeRules.real(
                value.type().is(Type.Family.TIME) ? new Expr.Call(Operator.CAST, Type.NUMBER, List.of(value)) : value,
                "-");
    }

    private static Expr unwidened(Expr value) {
        return value instanceof Expr.Call(Operator operator, Type type, List<Expr> operands)
                        && operator == Operator.CAST
                        && operands.getFirst().type().isNumeric()
                        && (type.equals(Type.NUMBER) || type.data().equals(DataType.DOUBLE))
                ? unwidened(operands.getFirst())
                : value;
    }

    /** A value moved up or down by {@code factor} times a width, and by more than all rounding could make up for. */
    private record Edge(boolean upper, double factor, double error) implements IndexColumns.Derived {
        private static final double ROUNDING = 0x1p-48;

        @Override
        public Type type() {
            return Type.of(DataType.DOUBLE);
        }

        @Override
        public IntConsumer loop(Vector[] operands, Vector into, Program.Environment environment) {
            return count -> {
                for (int row = 0; row < count; row++) {
                    double value = Double.longBitsToDouble(operands[0].values()[row]);
                    double width = Double.longBitsToDouble(operands[1].values()[row]) * factor;
                    double shift = width + error + (Math.abs(value) + Math.abs(width)) * ROUNDING;
                    double edge = upper ? value + shift : value - shift;
                    // As an upper edge NaN excludes nothing, since it is the greatest.
                    into.values()[row] =
                            Double.doubleToRawLongBits(upper || !Double.isNaN(edge) ? edge : Double.NEGATIVE_INFINITY);
                }
                into.hasNulls = false;
                into.addNulls(operands[0], count);
                into.addNulls(operands[1], count);
            };
        }
    }
}
