package dev.tenon.accelerator.internal;

import static java.lang.foreign.MemorySegment.ofArray;

import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Upcoming;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import org.agrona.BitUtil;

/** Searches cache lines while it prefetches the next ones. It needs the {@link Accelerator}. */
public final class LineSearch {
    private static final MemorySegment ROUTINE = NativeLibrary.INSTANCE.routine("tenon_search_lines");

    private LineSearch() {}

    /** Consecutive cache lines in an open block, and the seed with which words are hashed to them. */
    public record Lines(long start, long count, long seed) {}

    /**
     * Looks for each word among the first four of its line, and takes as its value the one that stands four further on.
     *
     * @param homes gets the address of each word's line
     * @param found gets a bit for each of the four that is the word
     * @param missed gets the rows that have none, whose values mean nothing
     * @return how many rows missed
     */
    public static int search(
            Lines lines,
            long[] words,
            int count,
            Upcoming next,
            long[] homes,
            long[] values,
            byte[] found,
            int[] missed) {
        assert lines.count > 0 && BitUtil.isAligned(lines.start, BitUtil.CACHE_LINE_LENGTH);
        int capacity = Math.min(Math.min(homes.length, words.length), Math.min(values.length, found.length));
        Objects.checkFromIndexSize(0, count, Math.min(capacity, missed.length));
        Raw.covering(lines.start, lines.count * BitUtil.CACHE_LINE_LENGTH);
        return (int) NativeLibrary.call(
                ROUTINE,
                ofArray(words),
                ofArray(homes),
                ofArray(values),
                ofArray(found),
                ofArray(missed),
                ofArray(next.addresses),
                count,
                lines.start,
                lines.count,
                lines.seed);
    }
}
