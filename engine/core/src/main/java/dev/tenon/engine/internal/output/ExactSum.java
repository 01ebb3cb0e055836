package dev.tenon.engine.internal.output;

import dev.tenon.engine.internal.expr.Numbers;
import dev.tenon.memory.internal.flow.Values;
import dev.tenon.memory.internal.flow.Vector;
import java.math.BigDecimal;

/** A sum of integers and decimals that cannot overflow: 128 bits for each common scale, and no bound beyond. */
final class ExactSum {
    private static final int COMMON_SCALES = 19;

    private final long[] lows = new long[COMMON_SCALES];
    private final long[] highs = new long[COMMON_SCALES];
    private BigDecimal rest = BigDecimal.ZERO;

    /** Sums the values' halves apart, since those sums cannot overflow and so the loop vectorises. */
    void addAll(long[] values, int count, int scale) {
        long lower = 0;
        long upper = 0;
        for (int i = 0; i < count; i++) {
            // Flipping the sign bit adds 2^63 to each value, and spares a signed shift that AVX2 lacks.
            lower += values[i] & 0xFFFF_FFFFL;
            upper += (values[i] ^ Long.MIN_VALUE) >>> 32;
        }
        upper -= (long) count << 31;
        add(scale, lower, 0);
        add(scale, upper << 32, upper >> 32);
    }

    void addNumbers(Vector numbers, int count) {
        for (int i = 0; i < count; i++) {
            int scale = Numbers.scale(numbers, i);
            if (scale >= 0 && scale < COMMON_SCALES && Numbers.isShort(numbers, i)) {
                add(scale, numbers.lanes[0][i], numbers.lanes[1][i]);
            } else {
                rest = rest.add(Numbers.get(numbers, i));
            }
        }
    }

    BigDecimal value() {
        BigDecimal sum = rest;
        for (int scale = 0; scale < COMMON_SCALES; scale++) {
            if ((lows[scale] | highs[scale]) != 0) {
                sum = sum.add(Values.decimal(lows[scale], highs[scale], scale));
            }
        }
        return sum;
    }

    private void add(int scale, long low, long high) {
        lows[scale] += low;
        highs[scale] += high + (Long.compareUnsigned(lows[scale], low) < 0 ? 1 : 0);
    }
}
