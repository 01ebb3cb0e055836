package dev.tenon.engine.internal.bind;

import dev.tenon.engine.AsOfDirection;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.expr.TypeRules;
import dev.tenon.engine.internal.operator.AsOf;
import dev.tenon.engine.internal.operator.JoinSemantics;
import dev.tenon.engine.internal.plan.Predicates;
import dev.tenon.engine.internal.sql.DatePart;
import dev.tenon.memory.DataType;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.PhysicalType;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Makes the {@link AsOf} condition of a join: from its options, or from the one inequality of SQL's {@code ASOF JOIN}. */
final class AsOfBinder {
    private static final Pattern TOLERANCE =
            Pattern.compile("\\s*(\\d{1,40}(?:\\.\\d{0,40})?|\\.\\d{1,40})\\s*([a-zA-Z]*)\\s*");
    private static final BigDecimal SECONDS_PER_DAY = BigDecimal.valueOf(86_400);
    private static final Map<String, String> UNITS = Map.of(
            "us",
            "microsecond",
            "ms",
            "millisecond",
            "s",
            "second",
            "m",
            "minute",
            "min",
            "minute",
            "h",
            "hour",
            "d",
            "day",
            "w",
            "week");

    /** A number, which is in seconds if it was written with a unit. */
    private record Tolerance(BigDecimal amount, boolean isDuration) {}

    private AsOfBinder() {}

    /** {@code values} are the left and the right one, as they were written. */
    static Expr ofOptions(PickSpec pick, List<Expr> values) {
        if (Predicates.bySide(values.getFirst(), values.getLast()) == null) {
            throw new InvalidJoinException("an as-of join compares a column of each side, not a constant");
        }
        AsOfDirection direction = Objects.requireNonNullElse(pick.direction(), AsOfDirection.BACKWARD);
        Tolerance tolerance = pick.tolerance() == null ? null : parse(pick.tolerance());
        // A number would be read as seconds if the cells proved to be dates.
        UnaryOperator<Expr> read = value ->
                tolerance != null && !tolerance.isDuration && values.stream().allMatch(AsOfBinder::isCell)
                        ? TypeRules.summable(value, "a tolerance")
                        : value;
        List<Expr> compared = TypeRules.comparable(
                read.apply(values.getFirst()), read.apply(values.getLast()), tolerance != null && tolerance.isDuration);

        Type type = compared.getFirst().type();
        if ((tolerance != null || direction == AsOfDirection.NEAREST) && type.physicalType() == PhysicalType.BYTES) {
            throw new InvalidJoinException(
                    (tolerance != null ? "a tolerance" : "the nearest value") + " needs numbers or times, and "
                            + TypeRules.name(values.getFirst()) + " is neither; read it with number() or timestamp()");
        }
        return new Expr.Foreign(
                compared,
                new AsOf(direction, pick.strict(), tolerance == null ? null : inUnitOf(type, tolerance, values)));
    }

    /** Returns the conditions with their one inequality between the sides as the as-of condition. */
    static List<Expr> ofInequality(List<Expr> conditions) {
        List<Expr> bound = new ArrayList<>();
        for (Expr term : conditions) {
            Predicates.Ordering ordering = Predicates.asOrdering(term);
            BySide<Expr> values = ordering == null ? null : Predicates.bySide(ordering.lesser(), ordering.greater());
            if (ordering == null || values == null) {
                bound.add(term);
            } else {
                AsOfDirection direction =
                        ordering.lesser().reads(Side.RIGHT) ? AsOfDirection.BACKWARD : AsOfDirection.FORWARD;
                bound.add(new Expr.Foreign(
                        List.of(values.left(), values.right()), new AsOf(direction, ordering.strict(), null)));
            }
        }

        long found = bound.stream().filter(AsOf::isOne).count();
        if (found != 1) {
            throw new InvalidJoinException(
                    "an ASOF JOIN needs exactly one inequality between its tables, as in a.time >= b.time"
                            + (found == 0 ? "" : "; move the others to WHERE"));
        }
        return bound;
    }

    static void requireInnerOrLeft(JoinSemantics semantics) {
        if (!semantics.emitsPairs() || semantics.tracksMatches(Side.RIGHT)) {
            throw new InvalidJoinException("an as-of join is an inner or a left join, not a " + semantics + " one");
        }
    }

    private static Tolerance parse(String text) {
        Matcher parts = TOLERANCE.matcher(text);
        if (parts.matches()) {
            BigDecimal amount = new BigDecimal(parts.group(1));
            String unit = parts.group(2);
            DatePart part = DatePart.named(UNITS.getOrDefault(unit, unit));
            if (unit.isEmpty()) {
                return new Tolerance(amount, false);
            }
            if (unit.equals("ns")) {
                return new Tolerance(amount.movePointLeft(9), true);
            }
            if (part != null && part.micros > 0) {
                return new Tolerance(amount.multiply(BigDecimal.valueOf(part.micros, 6)), true);
            }
        }
        throw new InvalidJoinException(
                Messages.quote(text)
                        + " is not a tolerance; write a number that is not negative, or for times one with ns, us, ms, s, m, h, d or w, as in 30s");
    }

    /** Times of different units are compared as seconds. A tolerance without a unit counts days if both values are dates. */
    private static BigDecimal inUnitOf(Type compared, Tolerance tolerance, List<Expr> values) {
        boolean ofNumbers = values.stream().anyMatch(value -> value.type().isNumeric());
        boolean ofTimes = values.stream()
                .anyMatch(value ->
                        value.type().is(Type.Family.TIME) || value.type().is(Type.Family.OTHER));
        boolean inDays = compared.data().kind() == DataType.Kind.DATE;
        if (tolerance.isDuration ? ofNumbers : ofTimes && !inDays && tolerance.amount.signum() != 0) {
            throw new InvalidJoinException(
                    tolerance.isDuration
                            ? "the as-of values are numbers, so their tolerance is one too; leave its unit out"
                            : "the as-of values are times, so their tolerance needs a unit, as in 30s, 2h or 3d");
        }
        if (inDays && tolerance.isDuration) {
            return tolerance.amount.divide(SECONDS_PER_DAY, 0, RoundingMode.FLOOR);
        }
        return tolerance.amount.movePointRight(compared.data().scale());
    }

    private static boolean isCell(Expr value) {
        return value.type().is(Type.Family.CELL);
    }
}
