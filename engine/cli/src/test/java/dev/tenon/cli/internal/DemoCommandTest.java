package dev.tenon.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class DemoCommandTest {
    @Test
    void showsRowsPlanRateAndAnEstimateAndSaysWhatWasTimed() {
        assertThat(String.join("\n", Call.of("demo").lines()))
                .containsPattern(
                        "order +customer +amount +name +city +points\n[ -]+\n( +\\d+ +\\d+ +\\d+\\.\\d\\d .*\n){5}")
                .containsPattern("95% interval.*\n(.* to .*±.*●.*\n){4,} +100% [^±]*●\n")
                .containsSubsequence(
                        "Plan", "algorithm", "Rate", "rows a second", "4,000,000 joined rows", "Not timed");
    }
}
