package dev.tenon.engine.internal.estimate;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.estimate.Approximation.Known;
import dev.tenon.engine.internal.estimate.Approximation.Linear;
import dev.tenon.engine.internal.estimate.Approximation.Unsure;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.operator.aggregate.BoxedOrder;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Computes expressions over one group's keys and estimates, and carries their errors along by the chain rule (the delta
 * method). Errors stay apart by cell, so those of {@code sum(a) / sum(b)} cancel as far as a and b go together.
 */
final class Linearizer {
    /** A divisor or a difference has a settled sign if it is this many standard errors from zero. */
    private static final double SETTLED = 5;

    private static final Unsure NOT_SMOOTH =
            new Unsure(null, "only arithmetic, rounding and comparisons of aggregates can be estimated", false);

    private final IntFunction<Approximation> columns;
    private final SampleSize sample;
    private final Map<Integer, Approximation> read = new HashMap<>();

    /** {@code columns} gives a key or an aggregate by its number. */
    Linearizer(IntFunction<Approximation> columns, SampleSize sample) {
        this.columns = columns;
        this.sample = sample;
    }

    Approximation of(Expr value) {
        return switch (value) {
            case Expr.Input column -> read.computeIfAbsent(column.column(), columns::apply);
            case Expr.Literal literal -> new Known(constant(literal));
            case Expr.Foreign _ -> NOT_SMOOTH;
            case Expr.Call call ->
                apply(call, call.operands().stream().map(this::of).toList());
        };
    }

    /** Orders two values of one column. An estimate is a double, whatever the column's type. */
    static int compare(Object one, Object other) {
        return one instanceof Number first && other instanceof Number second && first.getClass() != second.getClass()
                ? Double.compare(first.doubleValue(), second.doubleValue())
                : BoxedOrder.compare(one, other);
    }

    private Approximation apply(Expr.Call call, List<Approximation> operands) {
        Approximation first = operands.getFirst();
        Approximation last = operands.getLast();
        return switch (call.operator()) {
            case IS_NULL ->
                follow(
                        first.value() == null,
                        operands.stream().filter(each -> each.value() == null).toList());
            case NOT -> follow(first.value() instanceof Boolean flag ? !flag : null, operands);
            case AND -> connect(false, operands);
            case OR -> connect(true, operands);
            case CASE -> choose(operands);
            case COALESCE ->
                operands.stream()
                        .filter(each -> !each.equals(Approximation.NULL))
                        .findFirst()
                        .orElse(first);
            case NOT_DISTINCT ->
                first.value() == null || last.value() == null
                        ? follow(Objects.equals(first.value(), last.value()), operands)
                        : test(sign -> sign == 0, first, last);
            case UNPARSED -> last.value() == null ? first : Approximation.NULL;
            case LEAST ->
                operands.stream()
                        .reduce((one, other) -> extreme(-1, one, other))
                        .orElseThrow();
            case GREATEST ->
                operands.stream().reduce((one, other) -> extreme(1, one, other)).orElseThrow();
            default ->
                first.value() == null || last.value() == null
                        ? follow(null, operands)
                        : applyToValues(call, operands, first.value(), last.value());
        };
    }

    private Approximation applyToValues(Expr.Call call, List<Approximation> operands, Object one, Object other) {
        Approximation first = operands.getFirst();
        Approximation last = operands.getLast();
        return switch (call.operator()) {
            case EQUAL -> test(sign -> sign == 0, first, last);
            case NOT_EQUAL -> test(sign -> sign != 0, first, last);
            case LESS -> test(sign -> sign < 0, first, last);
            case AT_MOST -> test(sign -> sign <= 0, first, last);
            case GREATER -> test(sign -> sign > 0, first, last);
            case AT_LEAST -> test(sign -> sign >= 0, first, last);
            case CAST, TRY_CAST -> cast(first, call.operands().getFirst().type(), call.type());
            default ->
                one instanceof Number x && other instanceof Number y
                        ? calculate(call.operator(), operands, x.doubleValue(), y.doubleValue())
                        : NOT_SMOOTH;
        };
    }

    private Approximation calculate(Operator operator, List<Approximation> operands, double x, double y) {
        Approximation first = operands.getFirst();
        Approximation last = operands.getLast();
        return switch (operator) {
            case ADD -> smooth(x + y, first, 1, last, 1);
            case SUBTRACT -> smooth(x - y, first, 1, last, -1);
            case MULTIPLY -> smooth(x * y, first, y, last, x);
            case DIVIDE -> {
                Approximation ratio = smooth(x / y, first, 1 / y, last, -x / (y * y));
                yield ratio instanceof Linear && !hasSettledSign(last)
                        ? new Unsure(x / y, "its divisor may be near zero", true)
                        : ratio;
            }
            case ABS -> smooth(Math.abs(x), first, x < 0 ? -1 : 1, Approximation.NULL, 0);
            case ROUND -> round(first, operands.size() > 1 ? (int) y : 0, RoundingMode.HALF_UP);
            case FLOOR -> round(first, 0, RoundingMode.FLOOR);
            case CEIL -> round(first, 0, RoundingMode.CEILING);
            default -> NOT_SMOOTH;
        };
    }

    private static Approximation smooth(
            double value, Approximation one, double slope, Approximation other, double otherSlope) {
        if (one instanceof Unsure || other instanceof Unsure || (one instanceof Known && other instanceof Known)) {
            return follow(value, List.of(one, other));
        }
        if (!(one instanceof Linear first)) {
            return ((Linear) other).through(value, otherSlope);
        }
        Linear own = first.through(value, slope);
        return other instanceof Linear second ? own.withErrorOf(second.through(value, otherSlope)) : own;
    }

    /** Returns a value that is sure unless one of its operands is unsure. */
    private static Approximation follow(@Nullable Object value, List<Approximation> operands) {
        return operands.stream()
                .<Approximation>flatMap(
                        each -> each instanceof Unsure unsure ? Stream.of(unsure.with(value)) : Stream.empty())
                .findFirst()
                .orElseGet(() -> new Known(value));
    }

    private static Approximation round(Approximation number, int digits, RoundingMode mode) {
        if (!(number.value() instanceof Number value) || !Double.isFinite(value.doubleValue())) {
            return number;
        }
        // No double has a digit further out.
        int scale = Math.clamp(digits, -Double.MAX_EXPONENT, Double.MAX_EXPONENT);
        double rounded =
                BigDecimal.valueOf(value.doubleValue()).setScale(scale, mode).doubleValue();
        return number instanceof Linear linear
                ? linear.roundedTo(rounded, Math.pow(10, -scale))
                : follow(rounded, List.of(number));
    }

    private static Approximation cast(Approximation operand, Type from, Type to) {
        if (operand.value() instanceof String text) {
            Object number = to.isNumeric() ? PackedGroups.asNumber(text.strip()) : null;
            return to.isText()
                    ? operand
                    : number == null ? NOT_SMOOTH : follow(number instanceof Number ? number : null, List.of(operand));
        }
        if (!(operand.value() instanceof Number) || !(to.isNumeric() || to.is(Type.Family.CELL))) {
            return NOT_SMOOTH;
        }
        return scaleOf(to) < scaleOf(from) ? round(operand, scaleOf(to), RoundingMode.HALF_UP) : operand;
    }

    private static int scaleOf(Type type) {
        boolean isFixed = type.is(Type.Family.INTEGER) || (type.is(Type.Family.DECIMAL) && !type.equals(Type.NUMBER));
        return isFixed ? type.data().scale() : Integer.MAX_VALUE;
    }

    private Approximation test(IntPredicate holds, Approximation one, Approximation other) {
        Object first = requireNonNull(one.value());
        Object second = requireNonNull(other.value());
        if (!(first instanceof Number x && second instanceof Number y)) {
            return first.getClass() == second.getClass()
                    ? follow(holds.test(compare(first, second)), List.of(one, other))
                    : NOT_SMOOTH;
        }
        boolean result = holds.test(compare(x, y));
        return hasSettledSign(smooth(x.doubleValue() - y.doubleValue(), one, 1, other, -1))
                ? follow(result, List.of(one, other))
                : new Unsure(result, "it depends on a comparison that may still go either way", false);
    }

    private boolean hasSettledSign(Approximation number) {
        return !(number instanceof Linear linear)
                || Math.abs(linear.estimate()) > SETTLED * sample.standardError(linear.cells()) + linear.rounding();
    }

    /** {@code decisive} is the value of an operand that settles the result. */
    private static Approximation connect(boolean decisive, List<Approximation> operands) {
        if (operands.stream().anyMatch(each -> Objects.equals(each.value(), decisive))) {
            return operands.contains(new Known(decisive)) ? new Known(decisive) : follow(decisive, operands);
        }
        return follow(operands.stream().anyMatch(each -> each.value() == null) ? null : !decisive, operands);
    }

    private static Approximation choose(List<Approximation> arms) {
        if (arms.size() == 1) {
            return arms.getFirst();
        }
        Approximation condition = arms.getFirst();
        Approximation chosen =
                Objects.equals(condition.value(), true) ? arms.get(1) : choose(arms.subList(2, arms.size()));
        return condition instanceof Unsure unsure ? unsure.with(chosen.value()) : chosen;
    }

    private Approximation extreme(int wanted, Approximation one, Approximation other) {
        if (one.value() == null || other.value() == null) {
            return choose(List.of(follow(other.value() == null, List.of(one, other)), one, other));
        }
        return choose(List.of(test(sign -> sign * wanted >= 0, one, other), one, other));
    }

    private static @Nullable Object constant(Expr.Literal literal) {
        String text = literal.text();
        if (text == null) {
            return null;
        }
        if (literal.type().is(Type.Family.INTEGER) && PackedGroups.asNumber(text) instanceof BigDecimal number) {
            return number.longValue();
        }
        return literal.type().isNumeric()
                ? PackedGroups.asNumber(text)
                : literal.type().is(Type.Family.BOOLEAN) ? (Object) Boolean.parseBoolean(text) : text;
    }
}
