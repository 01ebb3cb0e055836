package dev.tenon.perf.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EarlyCommandTest {
    @Test
    void reportsEveryPartAndPlotsThoseThatRunToTheEnd(@TempDir Path folder) {
        Path plot = folder.resolve("early.svg");

        Call call = Call.succeeding("early --scale 0.001 --runs 1 --json --plot " + plot);

        assertThat(call.json()).hasSize(10);
        assertThat(call.json().getFirst()).contains("\"part\":\"first\"", "\"count\":1000,", "\"duckdb_over_tenon\":");
        assertThat(call.json().getLast()).contains("\"part\":\"limited\"", "\"tenon_over_hybrid\":");
        assertThat(plot).content().contains("early-hash, free memory", "pr-join in 8 MiB");
    }

    @Test
    void runsOnePartWithoutPeers() {
        Call call = Call.succeeding("early --part free --no-peers --explain --scale 0.0001 --runs 1 --json");

        assertThat(call.out()).contains("counters: ").doesNotContain("duckdb");
        assertThat(call.json()).hasSize(2);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "--part last; first, free, limited",
                "--part first --plot a.svg; needs the part",
                "--plot no/such/a.svg; folder that exists"
            })
    void refusesAWrongCall(String arguments, String message) {
        Call call = Call.of("early " + arguments);

        assertThat(call.status()).isEqualTo(2);
        assertThat(call.err()).contains(message);
    }
}
