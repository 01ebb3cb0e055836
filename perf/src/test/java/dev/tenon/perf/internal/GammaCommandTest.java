package dev.tenon.perf.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class GammaCommandTest {
    @Test
    void everyCaseAgreesWithTheGenerator() {
        Call call = Call.succeeding("papers gamma --rows 8000 --runs 1 --json");

        assertThat(call.out()).contains("Memory ratio r is", "0.17: 8.0 MiB", "16 fragments", "NU 0.17");
        assertThat(call.json()).hasSize(4 * 2 * (6 * 2 + 2 * 2)).doesNotHaveDuplicates();
        assertThat(call.json())
                .filteredOn(json -> !json.contains("\"skew\":\"un\""))
                .allMatch(json -> json.contains("\"count\":800,"));
    }

    @Test
    void papersNeedsTheNameOfOne() {
        assertThat(Call.of("papers").status()).isEqualTo(2);
    }
}
