package dev.tenon.perf.internal.online;

import dev.tenon.engine.Snapshot;
import java.util.DoubleSummaryStatistics;

/** How far some runs had read, on average, when they ended. The left input is the larger. */
final class Reading {
    private final DoubleSummaryStatistics larger = new DoubleSummaryStatistics();
    private final DoubleSummaryStatistics smaller = new DoubleSummaryStatistics();

    void add(Snapshot last) {
        larger.accept(last.leftShareRead());
        smaller.accept(last.rightShareRead());
    }

    double largerShare() {
        return larger.getAverage();
    }

    double smallerShare() {
        return smaller.getAverage();
    }
}
