package dev.tenon.hashing.internal;

import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.text.Swar;
import java.util.Arrays;

/**
 * An index of 13 bytes a row over stored rows with distinct key words, for tables that are kept for long. It holds no words:
 * a byte of the hash picks the candidate, and the row, which a hit reads anyway, starts with its word.
 *
 * <pre>
 * a bucket, one cache line:  | 8 tags, 0 if free | 8 addresses of 7 bytes |
 * </pre>
 *
 * Slots fill from the left, and a full bucket overflows into the next. Threads clear it together, insert together, {@linkplain
 * #verify verify} every row together, and then look up together.
 */
public final class CompactIndex implements JoinIndex, AutoCloseable {
    private static final int SLOTS = 8;
    private static final int ROWS_PER_BUCKET = 5;
    private static final int ADDRESS_BYTES = 7;

    /** Spare buckets at the end, so that no search wraps. Only duplicates come near overflowing that many. */
    private static final int MAX_OVERFLOWS = 64;

    private final Block memory;
    private final long buckets;
    private final long seed;
    private final boolean inline;
    private volatile boolean failed;

    /** A row's value is its address, or with {@code inline} the word after its key. */
    public CompactIndex(MemoryContext context, long rows, boolean inline, long seed) {
        this.buckets = rows / ROWS_PER_BUCKET + 1;
        this.seed = seed;
        this.inline = inline;
        this.memory = context.allocate((buckets + MAX_OVERFLOWS) * Bucket.BYTES, "the hash table");
    }

    public static boolean canHold(long rows) {
        return rows / ROWS_PER_BUCKET < Integer.MAX_VALUE;
    }

    /** Clears one piece, counted from 0, or returns false if there is no such piece. */
    public boolean clear(long piece) {
        return Raw.zeroPiece(memory.address(), memory.size(), piece);
    }

    /** Tells whether two rows have turned out to have the same word. The index is then of no use. */
    public boolean hasFailed() {
        return failed;
    }

    public void insert(long[] words, long[] rows, int count, ProbeState state) {
        findHomes(words, count, state);
        for (int i = 0; i < count && !failed; i++) {
            insert(state.places[i], state.values[i], rows[i]);
        }
    }

    /** Of two rows with the same word, one finds the other. */
    public void verify(long[] words, long[] rows, int count, ProbeState state) {
        findRows(words, count, state);
        if (!Arrays.equals(rows, 0, count, state.values, 0, count)) {
            failed = true;
        }
    }

    @Override
    public void find(long[] words, int count, ProbeState state) {
        boolean allFound = findRows(words, count, state);
        for (int i = 0; inline && i < count; i++) {
            state.values[i] = Raw.getLong(state.values[i] + Long.BYTES);
        }
        state.collect(count, allFound, false);
    }

    @Override
    public boolean givesOneLastingValue() {
        return true;
    }

    @Override
    public void close() {
        memory.close();
    }

    /** Leaves each word's home bucket in the places, and its tag, in every byte, in the values. */
    private void findHomes(long[] words, int count, ProbeState state) {
        long start = memory.address();
        for (int i = 0; i < count; i++) {
            long hash = KeyHash.of(words[i], seed);
            state.places[i] = start + KeyHash.reduce(hash, buckets) * Bucket.BYTES;
            state.values[i] = tagsOf(hash);
        }
        state.touched = Raw.touch(state.places, count);
    }

    /** Leaves a readable address in the values of the words that are missing too. */
    private boolean findRows(long[] words, int count, ProbeState state) {
        findHomes(words, count, state);
        pickCandidates(count, state.places, state.values, state.found);
        state.touched = Raw.touch(state.values, count);
        int open = compare(words, count, state.places, state.values, state.found, state.open);
        for (int i = 0; i < open; i++) {
            int row = state.open[i];
            long address = search(state.places[row], words[row]);
            if (address != 0) {
                state.values[row] = address;
                state.found[row] = 1;
            }
        }
        int hits = 0;
        for (int i = 0; i < count; i++) {
            hits += state.found[i];
        }
        return hits == count;
    }

    /** Takes the first slot with the tag, without a branch. Where there is none, the bucket stands in for a row. */
    private static void pickCandidates(int count, long[] homes, long[] values, byte[] found) {
        for (int i = 0; i < count; i++) {
            long home = homes[i];
            long matches = Swar.findZeros(Raw.getLong(home) ^ values[i]);
            long tagged = 1L - Bucket.zeroBit(matches);
            long candidate = addressAt(home, Long.numberOfTrailingZeros(matches) >>> 3 & (SLOTS - 1));
            values[i] = home + ((candidate - home) & -tagged);
            found[i] = (byte) tagged;
        }
    }

    /** Lists the rows that are not settled: their candidate has another word, or they have none in a bucket that is full. */
    private static int compare(long[] words, int count, long[] homes, long[] rows, byte[] found, int[] open) {
        int listed = 0;
        for (int i = 0; i < count; i++) {
            int tagged = found[i];
            int hit = tagged & Bucket.zeroBit(Raw.getLong(rows[i]) ^ words[i]);
            int full = 1 - Bucket.zeroBit(Raw.getByte(homes[i] + SLOTS - 1));
            found[i] = (byte) hit;
            open[listed] = i;
            listed += (tagged | full) & ~hit;
        }
        return listed;
    }

    /** Returns the row with a word, or 0. The last bucket stays empty, which ends every search. */
    private long search(long home, long word) {
        long wanted = tagsOf(KeyHash.of(word, seed));
        for (long bucket = home; ; bucket += Bucket.BYTES) {
            long tags = Raw.getLong(bucket);
            for (long matches = Swar.findZeros(tags ^ wanted); matches != 0; matches &= matches - 1) {
                long row = addressAt(bucket, Long.numberOfTrailingZeros(matches) >>> 3);
                if (Raw.getLong(row) == word) {
                    return row;
                }
            }
            if (Swar.findZeros(tags) != 0) {
                return 0;
            }
        }
    }

    private void insert(long home, long tags, long row) {
        assert row >>> (ADDRESS_BYTES * Byte.SIZE) == 0;
        for (long bucket = home; bucket < home + (long) MAX_OVERFLOWS * Bucket.BYTES; ) {
            long seen = Raw.getLong(bucket);
            int slot = Long.numberOfTrailingZeros(Swar.findZeros(seen)) >>> 3;
            if (slot == SLOTS) {
                bucket += Bucket.BYTES;
            } else if (Raw.compareAndExchange(bucket, seen, seen | (tags & 0xFFL << (slot * Byte.SIZE))) == seen) {
                // Two stores that overlap, since a wider one would reach a slot that another thread may be writing.
                long at = bucket + SLOTS + (long) slot * ADDRESS_BYTES;
                Raw.putInt(at, (int) row);
                Raw.putInt(at + 3, (int) (row >>> 24));
                return;
            }
        }
        failed = true;
    }

    private static long addressAt(long bucket, int slot) {
        return Raw.getLong(bucket + SLOTS - 1 + (long) slot * ADDRESS_BYTES) >>> Byte.SIZE;
    }

    /** Returns the tag in every byte. */
    private static long tagsOf(long hash) {
        return Swar.repeat((byte) KeyHash.tag(hash));
    }
}
