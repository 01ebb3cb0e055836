package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.ReadRatio;
import dev.tenon.engine.internal.join.Scope;
import dev.tenon.engine.internal.plan.Plan;
import dev.tenon.engine.internal.plan.Volume;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Metrics;
import dev.tenon.spill.internal.SpillStore;
import java.util.List;

/** How far a ripple join has come, as all its workers see it. Thread-safe. */
final class Stage {
    private static final ReadRatio EVEN = new ReadRatio(1, 1);
    private static final int SHARES = 1000;

    private final Scope scope;
    private final List<ReadRatio> ratios;
    private volatile boolean overflowed;
    private volatile boolean paused;
    private volatile boolean wasPaused;

    Stage(Scope scope) {
        List<ReadRatio> asked = scope.query().request().readRatios;
        this.scope = scope;
        this.ratios = asked.isEmpty() ? usualRatios(scope.plan()) : asked;
    }

    private static List<ReadRatio> usualRatios(Plan plan) {
        return switch (plan.algorithm()) {
            case EARLY_HASH -> List.of(EVEN, new ReadRatio(5, 1));
            case HASH_RIPPLE -> List.of(EVEN);
            default ->
                List.of(proportional(
                        plan.volume(plan.build()), plan.volume(plan.build().other())));
        };
    }

    private static ReadRatio proportional(Volume build, Volume probe) {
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
        Volume left = scope.plan().left();
        Volume right = scope.plan().right();
        Metrics metrics = scope.run().metrics();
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
        SpillStore.warmUp();
        scope.execution().noteLevel(1);
        overflowed = true;
    }

    boolean isPaused() {
        return paused;
    }

    /** Stops the reading for a {@link Remap}, which a join has only one of. */
    void pauseOnce() {
        if (!wasPaused) {
            wasPaused = true;
            paused = true;
            scope.run().job().wake();
        }
    }

    /** Called between phases. */
    void resume() {
        paused = false;
    }
}
