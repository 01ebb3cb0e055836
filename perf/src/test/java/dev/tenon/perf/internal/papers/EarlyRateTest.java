package dev.tenon.perf.internal.papers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.perf.internal.measure.Moment;
import dev.tenon.perf.internal.measure.Traffic;
import java.util.List;
import org.junit.jupiter.api.Test;

class EarlyRateTest {
    @Test
    void countsOnlyResultsBetweenTheOverflowAndTheEndOfTheInput() {
        List<Moment> timeline = List.of(
                new Moment(0, 0, 0, new Traffic(0, 0), false),
                new Moment(1, 100, 10, new Traffic(0, 0), true),
                new Moment(2, 130, 50, new Traffic(10, 10), true),
                new Moment(3, 140, 90, new Traffic(40, 40), true),
                new Moment(4, 900, 100, new Traffic(40, 80), true));

        assertThat(EarlyRate.mean(timeline)).isEqualTo(new EarlyRate(20, 0.25));
        assertThat(EarlyRate.peak(timeline)).isEqualTo(new EarlyRate(30, 0.5));
    }
}
