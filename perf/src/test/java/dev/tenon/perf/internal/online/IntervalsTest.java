package dev.tenon.perf.internal.online;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class IntervalsTest {
    @Test
    void scoresTheRunsThatShowedAnIntervalAndTakesNoBiasForSpread() {
        Intervals intervals = new Intervals("", 100, 4);

        intervals.add(101, 99, 103);
        intervals.add(102, 100, 104);
        intervals.add(103, 101, 105);

        assertThat(intervals.shown()).isEqualTo(0.75);
        assertThat(intervals.coverage()).isEqualTo(2.0 / 3);
        assertThat(intervals.width()).isCloseTo(4 / 3.92, within(0.001));
    }

    @Test
    void meetsNoTargetWithoutAnInterval() {
        assertThat(CoverageCase.SORTED.isMetBy(Statistic.SUM, new Intervals("", 100, 4), false))
                .isFalse();
    }
}
