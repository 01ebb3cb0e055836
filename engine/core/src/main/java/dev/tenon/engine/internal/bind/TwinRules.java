package dev.tenon.engine.internal.bind;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Type;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * Gives expressions two rules that hosts have: the padding of fixed-length text does not count against a constant or other such text,
 * and an instant meets dates and times of day in the host's zone. The host computes a second copy of each such column, its
 * <em>twin</em>, without the padding or in local time. An expression reads the twin where a rule applies, so groups and extremes
 * keep the column's own values.
 */
public record TwinRules(Map<Expr, Expr> twins) implements UnaryOperator<Expr> {
    private static final Pattern HAS_ZONE = Pattern.compile("(?i):\\d\\d(\\.\\d+)?( ?[ap]m)?(z| utc|[-+][\\d:]+)\\s*$");

    private static final Set<Operator> COMPARISONS = EnumSet.of(
            Operator.EQUAL, Operator.NOT_EQUAL, Operator.LESS, Operator.AT_MOST, Operator.GREATER, Operator.AT_LEAST);

    /** Returns an expression that reads twins where a rule applies. A column by itself stays as it is. */
    @Override
    public Expr apply(Expr expr) {
        if (!(expr instanceof Expr.Call call)) {
            return expr;
        }
        List<Expr> operands = call.operands();
        boolean compares = COMPARISONS.contains(call.operator());
        if (compares && operands.stream().allMatch(this::isInstant)) {
            return call;
        }
        boolean padded = compares
                && operands.stream().anyMatch(this::isPadded)
                && operands.stream().allMatch(operand -> isPadded(operand) || operand instanceof Expr.Literal);
        return new Expr.Call(
                call.operator(),
                call.type(),
                operands.stream()
                        .map(operand -> padded ? unpadded(operand) : local(operand))
                        .toList());
    }

    private Expr unpadded(Expr operand) {
        return operand instanceof Expr.Literal(Type type, String text) && text != null
                ? new Expr.Literal(type, text.replaceFirst(" +\\z", ""))
                : twins.getOrDefault(operand, operand);
    }

    private Expr local(Expr operand) {
        return isPadded(operand) ? operand : twins.getOrDefault(operand, apply(operand));
    }

    private boolean isPadded(Expr operand) {
        return twins.containsKey(operand) && operand.type().isText();
    }

    /** Tells whether a time has a zone of its own. Times of different units are compared as numbers. */
    private boolean isInstant(Expr operand) {
        return switch (operand) {
            case Expr.Literal literal ->
                literal.type().is(Type.Family.TIME)
                        && HAS_ZONE.matcher(String.valueOf(literal.text())).find();
            case Expr.Call call ->
                call.operator() == Operator.CAST
                        && call.type().equals(Type.NUMBER)
                        && isInstant(call.operands().getFirst());
            default -> twins.containsKey(operand) && !isPadded(operand);
        };
    }
}
