package dev.tenon.cli.internal.view;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class ProgressBarTest {
    @Test
    void forecastsFromTheShareDone() {
        assertThat(ProgressBar.line(0.25, 60_000_000, 1234, Duration.ofSeconds(30))
                        .toString())
                .contains("25%", "2.0 M rows/s", "1,234 joined")
                .endsWith("1:30 left");
    }

    @Test
    void showsTheTimeTakenWhenASizeIsUnknown() {
        assertThat(ProgressBar.line(Double.NaN, 500, 0, Duration.ofSeconds(5)).toString())
                .startsWith("100 rows/s")
                .endsWith("0:05");
    }
}
