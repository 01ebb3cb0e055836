package dev.tenon.hashing.internal;

import dev.tenon.accelerator.internal.Accelerator;
import dev.tenon.accelerator.internal.BitmapSearch;
import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Selection;

/**
 * An exact set of words that lie close together, with a bit for each value of their range.
 *
 * <pre>
 * | the bit of the least word | of the next | ... | a bit that stays clear, for words out of range |
 * </pre>
 */
public final class KeyBitmap implements KeyFilter {
    private final Block bits;
    private final long min;
    private final long range;

    KeyBitmap(MemoryContext memory, long min, long max) {
        this.min = min;
        this.range = max - min + 1;
        this.bits = memory.allocate(((range >>> 6) + 1) * Long.BYTES, "the bit filter");
    }

    @Override
    public boolean clear(long piece) {
        return Raw.zeroPiece(bits.address(), bits.size(), piece);
    }

    /** Neighbours are gathered first, so sorted words take one atomic update for many. */
    @Override
    public void add(long[] words, int count, ProbeState state) {
        for (int i = 0; i < count; ) {
            long cell = (words[i] - min) >>> 6;
            long mask = 0;
            for (; i < count && (words[i] - min) >>> 6 == cell; i++) {
                assert words[i] - min >= 0 && words[i] - min < range;
                mask |= 1L << (words[i] - min);
            }
            BloomFilter.setBits(bits.address() + cell * Long.BYTES, mask);
        }
    }

    @Override
    public int test(long[] words, int count, ProbeState state) {
        if (range <= BitmapSearch.MAX_RANGE && Accelerator.takes(count)) {
            return BitmapSearch.list(
                    bits.address(), min, range, words, count, state.upcoming, state.rows, state.pointers);
        }
        readBits(bits.address(), words, count, min, range, state.found);
        return Selection.listNonZero(state.found, count, state.rows);
    }

    /** Returns how many distinct words have been added. */
    public long size() {
        long set = 0;
        for (long at = 0; at < bits.size(); at += Long.BYTES) {
            set += Long.bitCount(Raw.getLong(bits.address() + at));
        }
        return set;
    }

    @Override
    public void close() {
        bits.close();
    }

    private static void readBits(long start, long[] words, int count, long min, long range, byte[] flags) {
        for (int i = 0; i < count; i++) {

            long offset = Long.compareUnsigned(words[i] - min, range) < 0 ? words[i] - min : range;
            flags[i] = (byte) (Raw.getLong(start + (offset >>> 6) * Long.BYTES) >>> offset & 1);
        }
    }
}
