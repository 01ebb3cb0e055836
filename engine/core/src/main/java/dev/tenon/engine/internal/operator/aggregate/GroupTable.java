package dev.tenon.engine.internal.operator.aggregate;

import dev.tenon.hashing.internal.KeyHash;
import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.BlockPool;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.SlabAllocator;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.ToIntFunction;
import org.agrona.BitUtil;

/**
 * Groups and their accumulators, for one worker. It maps a word to at most one group, by linear probing, or by an array where
 * the words number the groups. A {@link GroupLookup} sees to keys that share a word.
 *
 * <pre>
 * slot:  | word | address of the group, or 0 |
 * group: ... | second record | first record | ranges | rows | cells | the key, as a stored row |
 *                                                                   ^ the group's address
 * </pre>
 *
 * For an estimate, a group has a record for each cell of the sample while a share of memory lasts. Any other has just one.
 */
final class GroupTable implements AutoCloseable {
    static final String CONSUMER = "the groups";
    static final long SLAB_BYTES = 256 << 10;

    private static final int SLOT_BYTES = 16;
    private static final int MIN_SLOTS = 1024;
    /** A table of up to this many slots is kept sparse, since a second probe costs a mispredicted branch. */
    private static final int MAX_SPARSE_SLOTS = 1 << 15;

    final Accumulator[] accumulators;
    final GroupRanges ranges;

    private final MemoryContext memory;
    private final SlabAllocator slabs;
    private final long seed;
    private final boolean direct;
    private final int cells;
    private final int headerBytes;
    private final int recordBytes;
    private long cellBytesLeft;
    private Block slots;
    private long slotBytes;
    private long size;

    /** {@code cellBytes} is the memory for the cells of an estimate, or 0 if no one looks at the groups while they grow. */
    GroupTable(MemoryContext parent, Grouping grouping, boolean direct, long cellBytes) {
        List<AggregateCall> aggregates = grouping.aggregates();
        this.memory = parent.child();
        this.slabs = new SlabAllocator(memory, CONSUMER, SLAB_BYTES);
        this.seed = ThreadLocalRandom.current().nextLong();
        this.direct = direct;
        this.cells = grouping.cells();
        this.ranges = new GroupRanges(grouping, 2 * Long.BYTES);
        this.headerBytes = cellBytes > 0 ? 2 * Long.BYTES + ranges.bytes() : 0;
        this.accumulators = new Accumulator[aggregates.size()];
        int bytes = 0;
        for (int index = 0; index < accumulators.length; index++) {
            accumulators[index] = Accumulator.of(aggregates.get(index), bytes, memory);
            bytes += accumulators[index].words() * Long.BYTES;
        }
        this.recordBytes = bytes;
        this.cellBytesLeft = Math.max(cellBytes, (long) cells * recordBytes);
        this.slots = emptySlots(MIN_SLOTS);
    }

    long size() {
        return size;
    }

    boolean countsRows() {
        return headerBytes > 0;
    }

    static long rows(long group) {
        return Raw.getLong(group - 2 * Long.BYTES);
    }

    static void addRows(long group, long rows) {
        Raw.putLong(group - 2 * Long.BYTES, rows(group) + rows);
    }

    static void countRows(long[] groups, int count) {
        for (int row = 0; row < count; row++) {
            addRows(groups[row], 1);
        }
    }

    int cells(long group) {
        return cells == 1 ? 1 : (int) Raw.getLong(group - Long.BYTES);
    }

    long record(long group, long cell) {
        return group - headerBytes - recordBytes * (cells(group) == 1 ? 1 : cell + 1);
    }

    /** Finds each row's record. The cells may be the same array as the records. */
    void records(long[] groups, long[] rowCells, int count, long[] into) {
        if (cellBytesLeft < 0) {
            for (int row = 0; row < count; row++) {
                into[row] = record(groups[row], rowCells[row]);
            }
            return;
        }
        // All groups have all cells, so none needs to be looked at.
        long first = (long) -headerBytes - recordBytes;
        for (int row = 0; row < count; row++) {
            into[row] = groups[row] + first - recordBytes * rowCells[row];
        }
    }

    /** Returns the most memory that it will hold once that many more groups with keys of that size have come. */
    long bytesWith(int groups, long keyBytes) {
        long bytes = memory.budget().used() + (long) groups * (headerBytes + recordBytes) + keyBytes;
        return bytes + (!direct && isCrowded(size + groups) ? BlockPool.sizeClass(2 * slots.size()) : 0);
    }

    /** Makes sure that the words of a batch can be added. */
    void ensureCapacity(long[] words, int count) {
        long wanted = 0;
        for (int i = 0; direct && i < count; i++) {
            wanted = Math.max(wanted, words[i] + 1);
        }
        if (direct) {
            resize(BitUtil.findNextPositivePowerOfTwo(wanted));
        } else {
            expect(size + count);
        }
    }

    /** Empties the slots, and sizes them for that many groups. The old groups can still be read at their addresses. */
    void forgetGroups(long expected) {
        slots.close();
        slots = emptySlots(BitUtil.findNextPositivePowerOfTwo(4 * expected));
        size = 0;
    }

    /** Grows the slots for that many groups in all. */
    void expect(long groups) {
        if (isCrowded(groups)) {
            resize(Math.max(
                    BitUtil.findNextPositivePowerOfTwo(2 * groups), Math.min(MAX_SPARSE_SLOTS, 4 * slotCount())));
        }
    }

    /** Gives each word its group, or 0. Returns false if any has none. */
    boolean find(long[] words, int count, long[] groups) {
        locate(words, count, groups);
        long start = slots.address();
        long end = slotOfNull();
        long missing = 0;
        for (int i = 0; i < count; i++) {
            long slot = groups[i];
            long group = Raw.getLong(slot + Long.BYTES);
            while (Raw.getLong(slot) != words[i] && group != 0) {
                if (direct) {
                    // The number lies past the end of the array.
                    group = 0;
                    break;
                }
                slot = slot + SLOT_BYTES == end ? start : slot + SLOT_BYTES;
                group = Raw.getLong(slot + Long.BYTES);
            }
            groups[i] = group;
            missing |= group - 1;
        }
        return missing >= 0;
    }

    /** Returns the slot that holds a word, or that it would take. */
    long slotOf(long word) {
        long mask = slotBytes - 1;
        for (long at = home(word, Long.numberOfLeadingZeros(slotCount() - 1)); ; at += SLOT_BYTES) {
            long slot = slots.address() + (at & mask);
            if (groupIn(slot) == 0 || Raw.getLong(slot) == word) {
                return slot;
            }
        }
    }

    /** Returns one more slot, for the group of a null key where every word is that of a value. */
    long slotOfNull() {
        return slots.address() + slotBytes;
    }

    static long groupIn(long slot) {
        return Raw.getLong(slot + Long.BYTES);
    }

    /** Puts a group in a free slot, and returns where its caller has to store the key. */
    long add(long slot, long word, long keyBytes) {
        cellBytesLeft -= (long) cells * recordBytes;
        int own = cellBytesLeft >= 0 ? cells : 1;
        long stateBytes = headerBytes + (long) own * recordBytes;
        // A string at the very end of a slab may be read a word at a time.
        long group = slabs.take(stateBytes + keyBytes + (keyBytes > Long.BYTES ? Long.BYTES : 0)) + stateBytes;
        for (long at = group - stateBytes; at < group; at += Long.BYTES) {
            Raw.putLong(at, 0);
        }
        if (countsRows()) {
            Raw.putLong(group - Long.BYTES, own);
            ranges.clear(group);
        }
        fill(slot, word, group);
        size++;
        return group;
    }

    /** Returns what fills an array with further groups and says how many, until that is 0. No group may be added meanwhile. */
    ToIntFunction<long[]> lister() {
        return new ToIntFunction<>() {
            private long slot = slots.address();

            @Override
            public int applyAsInt(long[] groups) {
                int count = 0;
                for (long end = slotOfNull(); slot <= end && count < groups.length; slot += SLOT_BYTES) {
                    groups[count] = groupIn(slot);
                    count += (int) (-groups[count] >>> 63);
                }
                return count;
            }
        };
    }

    @Override
    public void close() {
        memory.close();
    }

    /** Keeps the JIT from dropping the loads that only warm the cache. */
    @SuppressWarnings("UnusedVariable")
    private long touched;

    private void locate(long[] words, int count, long[] places) {
        long start = slots.address();
        long mask = slotBytes - 1;
        int shift = Long.numberOfLeadingZeros(slotCount() - 1);
        for (int i = 0; i < count; i++) {
            places[i] = start + (home(words[i], shift) & mask);
        }
        if (slotCount() > MAX_SPARSE_SLOTS) {
            touched = Raw.touch(places, count);
        }
    }

    private long home(long word, int shift) {
        return (direct ? word : KeyHash.of(word, seed) >>> shift) * SLOT_BYTES;
    }

    private long slotCount() {
        return slotBytes / SLOT_BYTES;
    }

    private boolean isCrowded(long groups) {
        return groups > slotCount() / (slotCount() < MAX_SPARSE_SLOTS ? 4 : 2);
    }

    private void resize(long count) {
        if (count <= slotCount()) {
            return;
        }
        Block old = slots;
        long oldNull = slotOfNull();
        slots = emptySlots(count);
        fill(slotOfNull(), 0, groupIn(oldNull));
        for (long slot = old.address(); slot < oldNull; slot += SLOT_BYTES) {
            if (groupIn(slot) != 0) {
                fill(slotOf(Raw.getLong(slot)), Raw.getLong(slot), groupIn(slot));
            }
        }
        old.close();
    }

    private Block emptySlots(long count) {
        slotBytes = count * SLOT_BYTES;
        Block block = memory.allocate(slotBytes + SLOT_BYTES, CONSUMER);
        Raw.zero(block.address(), block.size());
        return block;
    }

    private static void fill(long slot, long word, long group) {
        Raw.putLong(slot, word);
        Raw.putLong(slot + Long.BYTES, group);
    }
}
