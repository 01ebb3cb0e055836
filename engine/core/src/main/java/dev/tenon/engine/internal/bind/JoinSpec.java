package dev.tenon.engine.internal.bind;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.JoinOptions;
import dev.tenon.engine.internal.operator.JoinSemantics;
import dev.tenon.engine.internal.operator.RunControl;
import dev.tenon.engine.internal.plan.PlanNode;
import dev.tenon.engine.internal.plan.ScanNode;
import dev.tenon.memory.internal.scan.Scannable;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A join as its caller described it.
 *
 * @param hostRules rewrites each filter, aggregated value and equality of keys for a host, such as Spark, whose types have
 *     rules of their own
 */
public record JoinSpec(
        PlanNode left,
        PlanNode right,
        MatchSpec match,
        ResultSpec result,
        JoinOptions options,
        RunControl control,
        UnaryOperator<Expr> hostRules) {
    public static JoinSpec of(PlanNode left, PlanNode right) {
        return new JoinSpec(
                left,
                right,
                MatchSpec.DEFAULT,
                ResultSpec.ALL,
                JoinOptions.DEFAULT,
                RunControl.NONE,
                UnaryOperator.identity());
    }

    public static JoinSpec of(Scannable left, Scannable right, List<String> keys) {
        return of(new ScanNode(left), new ScanNode(right)).withMatch(MatchSpec.DEFAULT.withKeys(keys));
    }

    public PlanNode input(Side side) {
        return side.pick(left, right);
    }

    public JoinSemantics semantics() {
        JoinSemantics semantics =
                new JoinSemantics(match.type()).keeping(match.pick().kept());
        return result.keepsOrder() || result.indicator() != null ? semantics.asPositional() : semantics;
    }

    public JoinSpec withInput(Side side, PlanNode input) {
        return new JoinSpec(
                side.pick(input, left), side.pick(right, input), match, result, options, control, hostRules);
    }

    public JoinSpec withMatch(MatchSpec match) {
        return new JoinSpec(left, right, match, result, options, control, hostRules);
    }

    public JoinSpec withResult(ResultSpec result) {
        return new JoinSpec(left, right, match, result, options, control, hostRules);
    }

    public JoinSpec withOptions(JoinOptions options) {
        return new JoinSpec(left, right, match, result, options, control, hostRules);
    }

    public JoinSpec withControl(RunControl control) {
        return new JoinSpec(left, right, match, result, options, control, hostRules);
    }

    public JoinSpec withHostRules(UnaryOperator<Expr> hostRules) {
        return new JoinSpec(left, right, match, result, options, control, hostRules);
    }
}
