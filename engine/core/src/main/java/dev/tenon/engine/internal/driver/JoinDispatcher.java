package dev.tenon.engine.internal.driver;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.inmemory.InMemoryJoin;
import dev.tenon.engine.internal.join.inmemory.SharedTableJoin;
import dev.tenon.engine.internal.join.range.IndexJoin;
import dev.tenon.engine.internal.join.ripple.RippleJoin;
import dev.tenon.engine.internal.join.spilling.BucketPairJoins;
import dev.tenon.engine.internal.join.spilling.HybridHashJoin;
import dev.tenon.engine.internal.join.spilling.SortMergeJoin;
import dev.tenon.engine.internal.operator.JoinInputs;
import dev.tenon.engine.internal.operator.JoinRuntime;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.operator.PhysicalJoin;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.engine.internal.stored.Fragment;
import dev.tenon.engine.internal.stored.PreparedSource;
import java.util.function.Supplier;

/** Starts the algorithm that a plan has chosen. A new algorithm gets a case here. */
final class JoinDispatcher {
    private JoinDispatcher() {}

    static Phase start(OperatorContext context, Supplier<Phase> end) {
        JoinRuntime runtime = context.runtime();
        PhysicalJoin plan = context.plan();
        if (plan.join().index() != null) {
            return IndexJoin.start(context, end);
        }
        if (plan.join().prepared() instanceof PreparedSource prepared) {
            runtime.noteStreaming(Side.LEFT);
            return SharedTableJoin.probe(
                    context,
                    prepared.sideOf(plan.join()),
                    prepared.lendTo(context.task().job()),
                    runtime.openScan(Side.LEFT),
                    end);
        }
        if (InMemoryMethod.isEarly(plan.algorithm())) {
            return RippleJoin.start(context, BySide.of(runtime::openScan), end);
        }
        if (plan.coPartitioned()) {
            return BucketPairJoins.start(context, Fragment.pairs(plan), 0, end);
        }

        Side build = plan.build();
        JoinInputs inputs = new JoinInputs(
                build, runtime.openScan(build), runtime.openScan(build.other()), plan.dataSize(build), 0);
        if (plan.method() != null) {
            return InMemoryJoin.start(context, inputs, plan.method(), HybridHashJoin::takeOver, end);
        }

        return switch (plan.algorithm()) {
            case SORT_MERGE -> SortMergeJoin.start(context, inputs, end);
            case GRACE -> HybridHashJoin.start(context, inputs, HybridHashJoin.Policy.GRACE, 0, end);
            case SIMPLE -> HybridHashJoin.start(context, inputs, HybridHashJoin.Policy.SIMPLE, 0, end);
            default -> HybridHashJoin.start(context, inputs, HybridHashJoin.Policy.HYBRID, 0, end);
        };
    }
}
