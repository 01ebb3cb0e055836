package dev.tenon.perf.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpillCommandTest {
    @Test
    void reportsEachLimitAndAPeerThatRunsOutOfMemory() {
        Call call = Call.succeeding("spill --scale 0.03 --runs 1 --limits 256,8 --parquet --json");

        assertThat(call.out()).contains(" failed ");
        assertThat(call.json())
                .satisfiesExactly(
                        free -> assertThat(free)
                                .contains("\"duckdb_s\":", "\"spilled_bytes\":0,")
                                .doesNotContain("limit_bytes"),
                        ample -> assertThat(ample)
                                .contains("\"limit_bytes\":268435456,", "\"duckdb_s\":", "\"duckdb_failed\":false"),
                        tight -> assertThat(tight)
                                .contains("\"tenon_over_unlimited\":", "\"duckdb_failed\":true")
                                .doesNotContain("duckdb_s", "\"spilled_bytes\":0,"));
    }

    @Test
    void runsAForcedAlgorithmWithoutPeers() {
        Call call = Call.succeeding("spill --scale 0.001 --runs 1 --no-peers --algorithm grace --explain --json");

        assertThat(call.out()).contains("counters: ").doesNotContain("duckdb", " failed ");
        assertThat(call.json()).hasSize(5).allMatch(json -> json.contains("\"algorithm\":\"grace\""));
    }

    @Test
    void growthComparesTenTimesTheRows() {
        Call call = Call.succeeding("spill --growth --scale 0.001 --runs 1 --json");

        assertThat(call.json()).hasSize(2);
        assertThat(call.json().getLast()).contains("\"limit_bytes\":67108864,", "\"build_rows\":83890,", "\"growth\":");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {"--limits 4; at least 8", "--growth --limits 16,32; one limit", "--runs 0; --runs must"})
    void refusesAWrongCall(String arguments, String message) {
        Call call = Call.of("spill " + arguments);

        assertThat(call.status()).isEqualTo(2);
        assertThat(call.err()).contains(message);
    }
}
