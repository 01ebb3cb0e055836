package dev.tenon.perf.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.perf.internal.suite.EverydayWorkload;
import dev.tenon.perf.internal.suite.TemporalWorkload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SuitesTest {
    @ParameterizedTest
    @CsvSource({
        "h2o --scale 0.001, 6",
        "'scaling --scale 0.0005 --counts 1,3 --pin', 2",
        "kernel --scale 0.001 --workload medium --no-peers --plans, 1"
    })
    void everyContenderGivesTheRightAnswer(String command, int lines) {
        assertThat(Call.succeeding(command + " --runs 1 --json").json())
                .hasSize(lines)
                .first()
                .asString()
                .contains("\"tenon_s\":");
    }

    @Test
    void scalingAndColdTimeEverydayJoinsToo(@TempDir Path folder) {
        String options = " --workload star --scale 0.005 --runs 1 --json --data " + folder;
        assertThat(Call.succeeding("scaling --counts 1,2" + options).json())
                .hasSize(2)
                .first()
                .asString()
                .contains("\"workload\":\"star\"", "\"speedup\":1");
        assertThat(Call.succeeding("cold --kernel medium" + options).json())
                .satisfiesExactly(
                        first -> assertThat(first).contains("\"first_s\":", "\"warm_s\":"),
                        kernel -> assertThat(kernel).contains("\"after_s\":", "\"alone_s\":"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " --memory 8m --one-key"})
    void temporalAgreesWithDuckDbAndUnderALimit(String options, @TempDir Path folder) {
        Call all = Call.succeeding("temporal --scale 0.001 --runs 1 --json --python " + folder.resolve("none")
                + " --data " + folder + options);
        assertThat(all.json())
                .hasSize(TemporalWorkload.values().length)
                .noneMatch(line -> line.contains("\"count\":0,"));
    }

    @Test
    void everydayGoesOnWithoutPolarsAndKeepsItsTables(@TempDir Path folder) throws IOException {
        String command =
                "everyday --scale 0.001 --runs 1 --json --python " + folder.resolve("none") + " --data " + folder;
        Call all = Call.succeeding(command);
        assertThat(all.err()).contains("skipping Polars", "--python");
        assertThat(all.json())
                .hasSize(EverydayWorkload.values().length + 1)
                .noneMatch(line -> line.contains("\"count\":0,") || line.contains("polars_s"));

        Path sales = folder.resolve("everyday-v1-scale-0.001/sales.parquet");
        FileTime written = Files.getLastModifiedTime(sales);
        assertThat(Call.succeeding(command + " --workload star").json())
                .hasSize(2)
                .first()
                .asString()
                .contains("\"workload\":\"star\",\"count\":8,");
        assertThat(Files.getLastModifiedTime(sales)).isEqualTo(written);
    }

    @Test
    void theLectureSplitsEveryPlanByPhase() {
        assertThat(Call.succeeding("papers lecture --scale 0.0005 --runs 1 --json")
                        .json())
                .allMatch(line -> line.contains("\"partition_s\":") && line.contains("\"probe_s\":"))
                .filteredOn(line -> line.contains("zipf"))
                .hasSize(4 * 3);
    }

    @Test
    void everyMicrobenchmarkRuns() {
        assertThat(Call.succeeding("micro --once").out()).contains("Hashes.", "Tables.", "Scatter.");
    }

    @Test
    void aRoundOfStressIsChecked() {
        assertThat(Call.succeeding("stress --minutes 0 --threads 8 --seed 2").out())
                .containsPattern("1 rounds.*\\d checked");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aProfileNamesJavaFrames(@TempDir Path folder) {
        Call.succeeding(
                "kernel --scale 0.01 --workload dense --runs 1 --no-peers --profile async --profile-to " + folder);
        assertThat(folder.resolve("1-Tenon.txt")).content().contains("dev/tenon/engine/internal/scheduler/Job.work");
        assertThat(folder.resolve("1-Tenon.html")).content().contains("<canvas");
    }
}
