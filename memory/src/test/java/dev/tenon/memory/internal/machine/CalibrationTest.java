package dev.tenon.memory.internal.machine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.LongToDoubleFunction;
import org.junit.jupiter.api.Test;

class CalibrationTest {
    private static final long[] ASSUMED = {64 << 10, 2 << 20, 8 << 20};

    @Test
    void findsTheStepsOfALatencyCurve() {
        LongToDoubleFunction nanos =
                bytes -> bytes <= 32 << 10 ? 1.2 : bytes <= 512 << 10 ? 4 : bytes <= 16 << 20 ? 14 : 110;
        assertThat(Calibration.cacheBytes(ASSUMED, nanos)).containsExactly(32 << 10, 512 << 10, 16 << 20);
    }

    @Test
    void keepsWhatItAssumedWhereTheCurveIsFlat() {
        assertThat(Calibration.cacheBytes(ASSUMED, _ -> 5)).isEqualTo(ASSUMED);
    }
}
