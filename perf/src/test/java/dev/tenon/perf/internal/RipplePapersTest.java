package dev.tenon.perf.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RipplePapersTest {
    @Test
    void earlyHashSpillsUnderItsBoundOnRows(@TempDir Path folder) {
        assertThat(jsonOf("early-hash --scale 0.002", folder, "1:1 then 5:1"))
                .hasSize(8)
                .allMatch(json -> json.contains("\"traffic_over_hybrid\":") && !json.contains("\"rows_spilled\":0,"));
    }

    @Test
    void prJoinReportsTheTrafficOfEveryContender(@TempDir Path folder) {
        assertThat(jsonOf("pr-join --scale 0.0002", folder, "pr-join gamma 0.5"))
                .hasSize(7)
                .allMatch(json -> json.contains("\"writes_per_row\":"));
    }

    @Test
    void hashRippleRunsToTheEndAndToTheFirstRows(@TempDir Path folder) {
        List<String> json = jsonOf("hash-ripple --scale 0.0002", folder, "block-ripple, memory 0.05");

        assertThat(json).hasSize(16);
        assertThat(json.getFirst()).contains("\"writes_per_row\":");
        assertThat(json.getLast()).contains("\"one_thread_over_tenon\":");
    }

    private static List<String> jsonOf(String arguments, Path folder, String legend) {
        Path plot = folder.resolve("plot.svg");
        Call call = Call.succeeding("papers " + arguments + " --runs 1 --json --plot " + plot);
        assertThat(plot).content().contains(legend);
        return call.json();
    }
}
