package dev.tenon.hashing.internal;

import dev.tenon.accelerator.internal.SlotFetch;
import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.BlockPool;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.text.Swar;
import java.util.concurrent.atomic.AtomicLong;
import org.agrona.BitUtil;

/**
 * A table for unique words that holds whole rows in its slots, so a hit costs one cache miss, with the key and the payload. As
 * in a Swiss table, a byte of each word's hash stands in an array of tags that is small enough to stay in the cache. Probing
 * is linear, several tags at a time, and a word that is absent rarely reads a row.
 *
 * <pre>
 * tags:  | a byte for each slot, 0 if it is free | spare slots, so that probing never wraps |
 * slots: | word | the rest of the row | garbage, up to the longest row's size |
 * </pre>
 *
 * Threads clear it together and insert together. One {@linkplain #seal seals} it, and then each looks up through its {@link RowTableReader}.
 */
public final class RowTable implements AutoCloseable {
    /** Also the farthest that a row may lie from its home. Only duplicates come near that. */
    private static final int SPARE_SLOTS = 512;

    private static final double LOAD = 0.625;

    /** About one row in 300 passes another with its tag. */
    private static final int ROWS_PER_SUSPECT = 32;

    private final long seed;
    private final long homes;
    private final long slotBytes;
    private final Block tags;
    private final Block slots;

    /** The slots of rows that passed their own tag. That row may not have been written yet, so they are compared at the end. */
    private final Block suspects;

    private final AtomicLong suspectCount = new AtomicLong();
    private volatile boolean failed;

    public RowTable(MemoryContext memory, long rows, int slotBytes, long seed) {
        this.seed = seed;
        assert slotBytes >= SlotFetch.MIN_SLOT_BYTES;
        this.homes = homes(rows);
        this.slotBytes = slotBytes;
        this.tags = memory.allocate(tagBytes(rows), "the hash table");
        this.slots = memory.allocate(tagBytes(rows) * slotBytes, "the hash table");
        this.suspects = memory.allocate(suspectBytes(rows), "the hash table");
    }

    public static int slotBytesFor(int longestRowBytes) {
        return Math.max(SlotFetch.MIN_SLOT_BYTES, longestRowBytes);
    }

    public static long bytesFor(long rows, int slotBytes) {
        return homes(rows) > Integer.MAX_VALUE
                ? Long.MAX_VALUE / 2
                : BlockPool.sizeClass(tagBytes(rows))
                        + BlockPool.sizeClass(tagBytes(rows) * slotBytes)
                        + BlockPool.sizeClass(suspectBytes(rows));
    }

    /** Clears one piece, counted from 0, or returns false if there is no such piece. */
    public boolean clear(long piece) {
        return Raw.zeroPiece(tags.address(), tags.size(), piece);
    }

    public boolean hasFailed() {
        return failed;
    }

    /** Copies rows in, which start with their words. The state serves as working space. */
    public void insert(long[] rows, long[] sizes, int count, ProbeState state) {
        for (int i = 0; i < count; i++) {
            state.values[i] = KeyHash.of(Raw.getLong(rows[i]), seed);
            state.places[i] = tags.address() + homeOf(state.values[i]);
        }
        state.touched = Raw.touch(state.places, count);
        // An atomic update waits for all earlier stores, so the rows are written in a loop of their own.
        for (int i = 0; i < count; i++) {
            state.places[i] = rowAt(claim(state.values[i]));
        }
        if (!failed) {
            state.touched = touchRows(state.places, 0, count);
            for (int i = 0; i < count; i++) {
                assert sizes[i] <= slotBytes;
                Raw.copyWords(rows[i], state.places[i], sizes[i]);
            }
        }
    }

    /** Ends the inserts, and tells whether all words were distinct and found a slot. */
    public boolean seal() {
        for (long suspect = 0; !failed && suspect < suspectCount.get(); suspect++) {
            long own = Raw.getLong(suspects.address() + suspect * Long.BYTES);
            failed = find(Raw.getLong(rowAt(own))) != rowAt(own);
        }
        suspects.close();
        return !failed;
    }

    @Override
    public void close() {
        suspects.close();
        slots.close();
        tags.close();
    }

    SlotFetch.Slots slots() {
        return new SlotFetch.Slots(tags.address(), slots.address(), homes, slotBytes, seed);
    }

    /** Returns the address of the first row with this word, or 0. */
    long find(long word) {
        long hash = KeyHash.of(word, seed);
        for (long slot = homeOf(hash), tag; (tag = Raw.getByte(tags.address() + slot) & 0xFF) != 0; slot++) {
            if (tag == KeyHash.tag(hash) && Raw.getLong(rowAt(slot)) == word) {
                return rowAt(slot);
            }
        }
        return 0;
    }

    /**
     * Gives each word, as its place, the first of eight slots that has its tag, or else the last. A word that meets a free
     * slot before is not {@link ProbeState#found}, and gets slot 0, which stays in the cache.
     */
    void findCandidates(long[] words, int count, ProbeState state) {
        long[] hashes = state.values;
        long[] places = state.places;
        long firstTag = tags.address();
        long firstRow = slots.address();
        for (int i = 0; i < count; i++) {
            hashes[i] = KeyHash.of(words[i], seed);
            places[i] = firstTag + homeOf(hashes[i]);
        }
        state.touched = Raw.touch(places, count);
        for (int i = 0; i < count; i++) {
            long window = Raw.getLong(places[i]);
            long free = Swar.findZeros(window);
            int bit = Long.numberOfTrailingZeros(
                    free | Swar.findZeros(window ^ Swar.repeat((byte) KeyHash.tag(hashes[i]))) | Long.MIN_VALUE);
            long taken = ~free >>> bit & 1;
            places[i] = firstRow + ((places[i] - firstTag + (bit >>> 3)) & -taken) * slotBytes;
            state.found[i] = (byte) taken;
        }
    }

    /** Pulls both ends of some slots into the cache, as {@link Raw#touch} does. */
    long touchRows(long[] rows, int from, int to) {
        long last = slotBytes - Long.BYTES;
        long sum = 0;
        for (int i = from; i < to; i++) {
            sum += Raw.getLong(rows[i]) + Raw.getLong(rows[i] + last);
        }
        return sum;
    }

    /** Takes the first free slot from a hash's home on. If the table fails, the result means nothing. */
    private long claim(long hash) {
        long tag = KeyHash.tag(hash);
        boolean suspect = false;
        for (long slot = homeOf(hash), end = slot + SPARE_SLOTS; slot < end && !failed; ) {
            long cell = tags.address() + (slot & -Long.BYTES);
            long seen = Raw.getLong(cell);
            // The bytes before the slot are made to look taken, and by another tag.
            long before = (1L << (slot * Byte.SIZE)) - 1;
            long free = Swar.findZeros(seen | before);
            suspect |= (Swar.findZeros((seen ^ Swar.repeat((byte) tag)) | before) & (free - 1) & ~free) != 0;
            int shift = Long.numberOfTrailingZeros(free) & -Byte.SIZE;
            if (free == 0) {
                slot = (slot & -Long.BYTES) + Long.BYTES;
            } else if (Raw.compareAndExchange(cell, seen, seen | tag << shift) == seen) {
                slot = (slot & -Long.BYTES) + shift / Byte.SIZE;
                if (suspect) {
                    addSuspect(slot);
                }
                return slot;
            }
        }
        failed = true;
        return 0;
    }

    private void addSuspect(long slot) {
        long at = suspectCount.getAndIncrement() * Long.BYTES;
        if (at < suspects.size()) {
            Raw.putLong(suspects.address() + at, slot);
        } else {
            failed = true;
        }
    }

    private long rowAt(long slot) {
        return slots.address() + slot * slotBytes;
    }

    private long homeOf(long hash) {
        return KeyHash.reduce(hash, homes);
    }

    private static long homes(long rows) {
        return (long) (rows / LOAD) + 1;
    }

    /** The last three words stay free, which ends every search and lets it read many tags at once. */
    private static long tagBytes(long rows) {
        return BitUtil.align(homes(rows) + SPARE_SLOTS, Long.BYTES) + 3 * Long.BYTES;
    }

    private static long suspectBytes(long rows) {
        return (rows / ROWS_PER_SUSPECT + SPARE_SLOTS) * Long.BYTES;
    }
}
