package dev.tenon.perf.internal;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OnlineCommandTest {
    @Test
    void timesEveryPairOfInputs() {
        Call call = Call.succeeding("online --part speed --scale 0.0002 --runs 1 --json");

        assertThat(call.json())
                .hasSize(4)
                .allSatisfy(line -> assertThat(line)
                        .contains(
                                "\"exact_over_one_percent\":", "\"duckdb_over_tenth_percent\":", "\"estimating_s\":"));
        assertThat(call.json().get(2)).contains("\"file_bytes\":");
    }

    @Test
    void scoresTheChosenCasesAndSkipsTheFlightsWithoutData() {
        Call call = Call.succeeding("online --case flights,sorted,spilled,pareto --seeds 2 --scale 0.05 --json");

        assertThat(call.json()).hasSize(1 + 3 + 3 + 7);
        assertThat(call.json().getFirst()).contains("\"case\":\"flights\",\"skipped\":true");
        assertThat(call.json().getLast()).contains("\"aggregate\":\"corr\"", "\"sampled\":\"larger\"", "\"shown\":0.0");
    }

    @Test
    void scoresOnlyTheGroupsWithEnoughRows(@TempDir Path data) throws IOException {
        Files.writeString(data.resolve("planes.csv"), "tailnum,seats\nN0,50\nN1,200\n");
        Files.writeString(
                data.resolve("flights.csv"),
                IntStream.range(0, 10_000)
                        .mapToObj(row -> "N" + row % 3 + "," + (row < 100 ? "OO,NA," : "UA," + row % 17 + ",") + row)
                        .collect(joining("\n", "tailnum,carrier,arr_delay,distance\n", "\n")));

        Call call = Call.succeeding("online --case carriers --seeds 2 --json --data " + data);

        assertThat(call.json())
                .hasSize(7)
                .allMatch(line -> line.contains("\"group\":\"UA\"") && line.contains("\"shown\":1.0"));
    }

    @Test
    void scoresWholeRunsOfQueries(@TempDir Path data) throws IOException {
        for (String table : List.of("planes", "airlines", "airports")) {
            Files.writeString(data.resolve(table + ".csv"), "tailnum,seats\nN0,50\n");
        }
        Files.writeString(
                data.resolve("flights.csv"),
                IntStream.range(0, 10_000)
                        .mapToObj(row -> "N" + row % 3 + "," + row % 17 + "," + row)
                        .collect(joining("\n", "tailnum,arr_delay,distance\n", "\n")));

        Call call = Call.succeeding("online --query anti --anytime --seeds 2 --json --data " + data);

        assertThat(call.json()).hasSize(3).allMatch(line -> line.contains("\"shown\":1.0,\"coverage\":1.0"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {"--part last; speed, coverage", "--seeds 1; at least 2", "--data no/such; flights.csv"})
    void refusesAWrongCall(String arguments, String message) {
        Call call = Call.of("online " + arguments);

        assertThat(call.status()).isEqualTo(2);
        assertThat(call.err()).contains(message);
    }
}
