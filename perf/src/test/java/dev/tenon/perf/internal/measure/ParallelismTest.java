package dev.tenon.perf.internal.measure;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ParallelismTest {
    @Test
    void theTimeOutsideSharedPhasesIsSerial() {
        Parallelism run = new Parallelism(50, 75, 100);
        assertThat(run.serialShare(75)).isEqualTo(0.25);
        assertThat(run.imbalance()).isEqualTo(0.25);
    }
}
