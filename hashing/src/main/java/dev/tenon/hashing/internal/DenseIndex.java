package dev.tenon.hashing.internal;

import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;

/**
 * A plain array for unique integer keys ("words") that lie close together, such as serial numbers: no hash and no
 * comparison, and sorted probes read it in order. Threads clear it together, then insert together, then look up
 * together.
 *
 * <pre>
 * | value of the least word | of the next | ... | a slot that stays free, for words out of range |
 * </pre>
 *
 * A slot holds its value xor a salt, so that 0 can mark it free. A value equal to the salt is lost, as a duplicate is.
 */
public final class DenseIndex implements JoinIndex, AutoCloseable {
    /** The array then takes no more than a hash table would. */
    private static final long MAX_SLOTS_PER_ROW = JoinHashTable.BYTES_PER_ROW / Long.BYTES;

    private static final long PIECE_SLOTS = 1 << 17;

    private final Block memory;
    private final long least;
    private final long slots;
    private final long salt;

    public DenseIndex(MemoryContext memoryContext, long least, long greatest, long salt) {
        assert greatest - least >= 0 : "the range is empty or overflows";
        this.least = least;
        this.slots = greatest - least + 1;
        this.salt = salt;
        this.memory = memoryContext.allocate((slots + 1) * Long.BYTES, "the hash table");
    }

    public static boolean suits(long least, long greatest, long rows) {
        return greatest >= least && greatest - least >= 0 && greatest - least < MAX_SLOTS_PER_ROW * rows;
    }

    /** Clears one piece, counted from 0, or returns false if there is no such piece. */
    public boolean clear(long piece) {
        return Raw.zeroPiece(memory.address(), memory.size(), piece);
    }

    /** Adds words that are in range. Of two equal ones the last stays, which {@link #occupied} then shows. */
    public void insert(long[] words, long[] values, int count) {
        long start = memory.address();
        for (int i = 0; i < count; i++) {
            assert Long.compareUnsigned(words[i] - least, slots) < 0 : "a key is out of range";
            Raw.putLong(start + (words[i] - least) * Long.BYTES, values[i] ^ salt);
        }
    }

    /**
     * Counts the values in one piece, or returns -1 if there is no such piece. The index is good if the pieces hold as
     * many as were inserted. Counting in order is cheaper than an atomic store for each row.
     */
    public long occupied(long piece) {
        long from = piece * PIECE_SLOTS;
        if (from >= slots) {
            return -1;
        }
        long start = memory.address() + from * Long.BYTES;
        int count = (int) Math.min(PIECE_SLOTS, slots - from);
        int free = 0;
        for (int slot = 0; slot < count; slot++) {
            free += Bucket.zeroBit(Raw.getLong(start + (long) slot * Long.BYTES));
        }
        return (long) count - free;
    }

    @Override
    public void find(long[] words, int count, ProbeState probeState) {
        locate(words, count, probeState.places, memory.address(), least, slots);
        load(probeState.places, count, probeState.values);
        boolean allFound = probeState.findNonZero(count);
        unsalt(probeState.values, count, salt);
        probeState.collect(count, allFound, false);
    }

    @Override
    public boolean givesOneLastingValue() {
        return true;
    }

    @Override
    public void close() {
        memory.close();
    }

    /** Without a branch: a word is in range if its offset is not negative and the offset less the slots is. */
    private static void locate(long[] words, int count, long[] places, long start, long least, long slots) {
        for (int i = 0; i < count; i++) {
            long offset = words[i] - least;
            long inRange = -((~offset & (offset - slots)) >>> 63);
            places[i] = start + ((slots + ((offset - slots) & inRange)) << 3);
        }
    }

    private static void load(long[] places, int count, long[] values) {
        for (int i = 0; i < count; i++) {
            values[i] = Raw.getLong(places[i]);
        }
    }

    private static void unsalt(long[] values, int count, long salt) {
        for (int i = 0; i < count; i++) {
            values[i] ^= salt;
        }
    }
}
