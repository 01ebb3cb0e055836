package dev.tenon.perf.internal.profile;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class PerfTest {
    @Test
    void dividesTheCountersThatExistByTheRows() {
        String missing = "<not supported>,,dTLB-load-misses,0,100.00,,";
        assertThat(Perf.perRow(List.of("# started", "", "2500,,cycles,812,100.00,,", missing), 100))
                .isEqualTo("25.00 cycles a row");
        assertThat(Perf.perRow(List.of(missing), 100)).contains("no hardware counters");
    }
}
