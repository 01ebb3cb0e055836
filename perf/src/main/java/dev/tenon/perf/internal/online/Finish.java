package dev.tenon.perf.internal.online;

import dev.tenon.engine.Estimable;
import dev.tenon.engine.Snapshot;

/** The ways in which a timed aggregation ends. */
enum Finish {
    ONE_PERCENT("to 1%", 0.01),
    TENTH_PERCENT("to 0.1%", 0.001),
    ESTIMATING("to the end", 0),
    EXACT("exact", 0);

    final String title;

    /** The error at which it stops, as a share of the answer. */
    final double error;

    Finish(String title, double error) {
        this.title = title;
        this.error = error;
    }

    Snapshot run(Estimable<?> aggregation) {
        return switch (this) {
            case ONE_PERCENT, TENTH_PERCENT -> aggregation.untilError(error).run();
            case ESTIMATING -> aggregation.run();
            case EXACT -> aggregation.exact();
        };
    }
}
