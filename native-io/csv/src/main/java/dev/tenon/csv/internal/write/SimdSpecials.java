package dev.tenon.csv.internal.write;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.platform.Simd;
import java.nio.ByteOrder;
import jdk.incubator.vector.ByteVector;

/** Counts the bytes that call for quotes, 32 at a time. Load it only if {@link Simd#ENABLED}. */
final class SimdSpecials {
    private static final int STEP = 32;

    private SimdSpecials() {}

    static long count(long from, long to, byte quote, byte separator) {
        int steps = (int) ((to - from) / STEP);
        long count = 0;
        for (int step = 0; step < steps; step++) {
            count += countStep(from + (long) step * STEP, quote, separator);
        }
        for (long at = from + (long) steps * STEP; at < to; at++) {
            byte next = Raw.getByte(at);
            count += next == quote || next == separator || next == Dialect.LF || next == Dialect.CR ? 1 : 0;
        }
        return count;
    }

    private static int countStep(long at, byte quote, byte separator) {
        ByteVector bytes = ByteVector.fromMemorySegment(
                ByteVector.SPECIES_256, Raw.covering(at, STEP), at, ByteOrder.nativeOrder());
        return Long.bitCount(bytes.eq(quote)
                .or(bytes.eq(separator))
                .or(bytes.eq(Dialect.LF))
                .or(bytes.eq(Dialect.CR))
                .toLong());
    }
}
