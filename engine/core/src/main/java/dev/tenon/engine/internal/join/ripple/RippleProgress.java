package dev.tenon.engine.internal.join.ripple;

import dev.tenon.engine.ReadRatio;
import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.Metrics;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.operator.PhysicalJoin;
import dev.tenon.engine.internal.rows.DataSize;
import java.util.List;

/** How far a ripple join has come, as all its workers see it. Thread-safe. */
final class RippleProgress {
    private static final ReadRatio EVEN = new ReadRatio(1, 1);
    private static final int SHARES = 1000;

    private final OperatorContext context;
    private final List<ReadRatio> ratios;
    private volatile boolean overflowed;
    private volatile boolean paused;
    private volatile boolean wasPaused;

    RippleProgress(OperatorContext context) {
        List<ReadRatio> asked = context.join().options().ripple().readRatios();
        this.context = context;
        this.ratios = asked.isEmpty() ? usualRatios(context.plan()) : asked;
    }

    private static List<ReadRatio> usualRatios(PhysicalJoin plan) {
        return switch (plan.algorithm()) {
            case EARLY_HASH -> List.of(EVEN, new ReadRatio(5, 1));
            case HASH_RIPPLE -> List.of(EVEN);
            default ->
                List.of(proportional(
                        plan.dataSize(plan.build()), plan.dataSize(plan.build().other())));
        };
    }

    private static ReadRatio proportional(DataSize build, DataSize probe) {
        if (!build.isKnown() || !probe.isKnown()) {
            return EVEN;
        }
        int share = Math.clamp(
                Math.round(SHARES * (build.rows() + 1.0) / (build.rows() + 2.0 + probe.rows())), 1, SHARES - 1);
        return new ReadRatio(share, SHARES - share);
    }

    ReadRatio ratio() {
        return overflowed ? ratios.getLast() : ratios.getFirst();
    }

    /** Returns the share of both inputs that has been read, or NaN. */
    double shareRead() {
        DataSize left = context.plan().left();
        DataSize right = context.plan().right();
        Metrics metrics = context.task().metrics();
        return left.isKnown() && right.isKnown()
                ? Math.min(
                        1,
                        (metrics.get(Counter.LEFT_ROWS) + metrics.get(Counter.RIGHT_ROWS))
                                / (left.rows() + 1.0 + right.rows()))
                : Double.NaN;
    }

    boolean hasOverflowed() {
        return overflowed;
    }

    void overflow() {

        context.runtime().noteLevel(1);
        overflowed = true;
    }

    boolean isPaused() {
        return paused;
    }

    /** Stops the reading for a {@link SkewRebalancer}, which a join has only one of. */
    void pauseOnce() {
        if (!wasPaused) {
            wasPaused = true;
            paused = true;
            context.task().job().wake();
        }
    }

    /** Called between phases. */
    void resume() {
        paused = false;
    }
}
