package dev.tenon.accelerator.internal;

import static java.lang.foreign.MemorySegment.NULL;
import static java.lang.foreign.MemorySegment.ofAddress;
import static java.lang.foreign.MemorySegment.ofArray;

import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Upcoming;
import java.lang.foreign.MemorySegment;
import java.util.Objects;

/** Looks words up in a bitmap, while it prefetches the next batch. It needs the {@link Accelerator}. */
public final class BitmapSearch {
    public static final long MAX_RANGE = Integer.MAX_VALUE;

    private static final MemorySegment ROUTINE = NativeLibrary.INSTANCE.routine("tenon_test_bits");

    private BitmapSearch() {}

    /**
     * Lists the rows whose bits are set, and returns how many.
     *
     * @param bits the address of a bit for each of the {@code range} words from {@code min} on, and then a clear one for all others
     */
    public static int list(long bits, long min, long range, long[] words, int count, Upcoming next, int[] rows) {
        Objects.checkIndex(range, MAX_RANGE + 1);
        Objects.checkFromIndexSize(0, count, Math.min(words.length, rows.length));
        Raw.covering(bits, (range / Integer.SIZE + 1) * Integer.BYTES);
        return (int) NativeLibrary.call(
                ROUTINE,
                ofArray(words),
                ofArray(rows),
                ofAddress(bits),
                ofArray(next.addresses),
                NULL,
                NULL,
                count,
                min,
                range,
                0);
    }
}
