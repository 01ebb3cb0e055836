package dev.tenon.accelerator.internal;

import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Upcoming;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import org.agrona.BitUtil;

/** Searches cache lines while it prefetches the next ones. It needs the {@link Accelerator}. For one thread at a time. */
public final class LineSearch {
    private static final class Routine {
        static final MemorySegment ADDRESS = NativeLibrary.INSTANCE.routine("tenon_search_lines");
    }

    private final Pointers pointers = new Pointers();
    private final int capacity;

    /**
     * Prepares searches that answer in these arrays.
     *
     * @param homes gets the address of each word's line
     * @param found gets a bit for each of the four that is the word
     * @param missed gets the rows that have none, whose values mean nothing
     */
    public LineSearch(long[] homes, long[] values, byte[] found, int[] missed) {
        this.capacity = Math.min(Math.min(homes.length, values.length), Math.min(found.length, missed.length));
        pointers.set(1, homes).set(2, values).set(3, found).set(4, missed);
    }

    /**
     * Looks for each word among the first four of its line, and takes as its value the one that stands four further on. Words are
     * hashed to the consecutive {@code lines} from {@code start} on. Returns how many missed.
     */
    public int search(long start, long lines, long seed, long[] words, int count, Upcoming next) {
        assert lines > 0 && BitUtil.isAligned(start, BitUtil.CACHE_LINE_LENGTH);
        Objects.checkFromIndexSize(0, count, Math.min(capacity, words.length));
        Raw.covering(start, lines * BitUtil.CACHE_LINE_LENGTH);
        return (int) NativeLibrary.call(
                Routine.ADDRESS, pointers.set(0, words).set(5, next.addresses), count, start, lines, seed);
    }
}
