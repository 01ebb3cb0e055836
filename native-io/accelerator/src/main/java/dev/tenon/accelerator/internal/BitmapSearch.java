package dev.tenon.accelerator.internal;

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
    public static int list(
            long bits, long min, long range, long[] words, int count, Upcoming next, int[] rows, Pointers pointers) {
        Objects.checkIndex(range, MAX_RANGE + 1);
        Objects.checkFromIndexSize(0, count, Math.min(words.length, rows.length));
        Raw.covering(bits, (range / Integer.SIZE + 1) * Integer.BYTES);
        pointers.set(0, words).set(1, rows).set(2, bits).set(3, next.addresses);
        return (int) NativeLibrary.call(ROUTINE, pointers, count, min, range, 0);
    }
}
