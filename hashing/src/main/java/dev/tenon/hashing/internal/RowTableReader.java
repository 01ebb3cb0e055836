package dev.tenon.hashing.internal;

import dev.tenon.accelerator.internal.Accelerator;
import dev.tenon.accelerator.internal.SlotFetch;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;

/**
 * One worker's lookups in a {@link RowTable}. It copies the rows that it finds, and gives the addresses of the copies, which
 * hold until its next batch. Reading their columns one by one in the table would miss the TLB for each.
 */
public final class RowTableReader implements JoinIndex {
    /** So many rows' pages fit the first-level TLB. */
    private static final int GROUP_ROWS = 32;

    private final RowTable table;
    private final SlotFetch.Slots slots;
    private final long copies;

    public RowTableReader(RowTable table, MemoryContext memory, int capacity) {
        this.table = table;
        this.slots = table.slots();
        this.copies = memory.allocate(bytesFor((int) slots.bytes(), capacity), "the rows in flight")
                .address();
    }

    /** A string at the very end may be read a word at a time. */
    public static long bytesFor(int slotBytes, int capacity) {
        return (long) slotBytes * capacity + Long.BYTES;
    }

    @Override
    public void find(long[] words, int count, ProbeState state) {
        int hits = Accelerator.takes(count)
                ? SlotFetch.fetch(
                        slots, words, count, state.upcoming, state.places, state.found, copies, state.pointers)
                : fetch(words, count, state);
        for (int row = 0; hits < count && row < count; row++) {
            if (state.found[row] == SlotFetch.UNDECIDED) {
                hits += settle(words[row], row, state);
            }
        }
        long copy = copies;
        for (int row = 0; row < count; row++, copy += slots.bytes()) {
            state.values[row] = copy;
        }
        state.collect(count, hits == count, false);
    }

    /** Does what {@link SlotFetch} does, with loads in place of prefetches. */
    private int fetch(long[] words, int count, ProbeState state) {
        table.findCandidates(words, count, state);
        long[] candidates = state.places;
        byte[] outcomes = state.found;
        long bytes = slots.bytes();
        int hits = 0;
        for (int from = 0; from < count; from += GROUP_ROWS) {
            int to = Math.min(count, from + GROUP_ROWS);
            state.touched = table.touchRows(candidates, from, to);
            for (int row = from; row < to; row++) {
                Raw.copyWords(candidates[row], copies + row * bytes, bytes);
                outcomes[row] =
                        (byte) (outcomes[row] << (1 - Bucket.zeroBit(Raw.getLong(candidates[row]) ^ words[row])));
                hits += outcomes[row] & SlotFetch.HIT;
            }
        }
        return hits;
    }

    private int settle(long word, int row, ProbeState state) {
        long slot = table.find(word);
        state.found[row] = slot == 0 ? SlotFetch.ABSENT : SlotFetch.HIT;
        if (slot != 0) {
            Raw.copyWords(slot, copies + row * slots.bytes(), slots.bytes());
        }
        return state.found[row];
    }
}
