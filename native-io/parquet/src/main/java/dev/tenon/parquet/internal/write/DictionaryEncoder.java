package dev.tenon.parquet.internal.write;

import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.BlockPool;
import dev.tenon.memory.internal.offheap.ByteBuilder;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.text.Swar;
import java.util.concurrent.ThreadLocalRandom;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * The dictionary of one column chunk. It numbers the PLAIN values of page after page, until it grows too large or stops paying;
 * the chunk's later pages then stay plain. For one thread.
 *
 * <pre>
 * slot    the value's word (8) | its offset among the entries (4) | its number plus 1 (4), or 0 if the slot is free
 * </pre>
 *
 * A value of up to eight bytes, without its length, is its own word. A longer one has a hash, and is compared as well.
 */
final class DictionaryEncoder {
    /** What other writers allow, and so what readers plan for. */
    private static final int MAX_BYTES = 1 << 20;

    private static final int MAX_ENTRIES = 1 << 16;
    private static final int FIRST_SLOTS = 256;
    private static final int SLOT_BYTES = 16;
    private static final int OFFSET = 8;
    private static final int NUMBER = 12;

    /** A table of up to this size is kept sparse, since a second probe costs a mispredicted branch. */
    private static final int MAX_SPARSE_BYTES = 64 << 10;

    private static final long GOLDEN_RATIO = 0x9E37_79B9_7F4A_7C15L;

    /** A join gives all matches of one batch of rows before those of the next. */
    private static final int NEWEST_ENTRIES = 1024;

    /** About the most that Snappy makes of a value that repeats. */
    private static final int BEST_RATIO = 20;

    private static final int MAX_SKIPPED_CHUNKS = 7;

    private final int width;
    private final MemoryContext memory;
    private final long allowedBytes;
    private final ByteBuilder entries;
    private final long seed = ThreadLocalRandom.current().nextLong();
    private @Nullable Block table;
    private long slots;
    private long mask;

    /** The size at which the table grows. */
    private int capacity;

    private int size;
    private boolean full;

    /** How many chunks in a row were no use for a dictionary from their first page on, and how many more go without a trial. */
    private int failures;

    private int chunksToSkip;

    /** Of the last page: the values that repeat one of the newest entries, and their bytes. */
    private int echoes;

    private long echoBytes;

    /** Of the last page: the values that differ from the one before. */
    private int runs;

    /** A worker's dictionaries share a memory context, and keep within {@code allowedBytes} of it. The width is 0 for byte arrays. */
    DictionaryEncoder(int width, MemoryContext memory, long allowedBytes) {
        this.width = width;
        this.memory = memory;
        this.allowedBytes = allowedBytes;
        this.entries = new ByteBuilder(memory, GroupWriter.CONSUMER);
    }

    int size() {
        return size;
    }

    ByteBuilder entries() {
        return entries;
    }

    int bitWidth() {
        return Math.max(1, RunEncoder.widthOf(size - 1));
    }

    /** Numbers the values that a page lists, and returns true, unless the page should stay plain. */
    boolean encode(PageValues.Ended page, boolean isLast) {
        if (full || allowedBytes == 0) {
            return false;
        }
        int sizeBefore = size;
        long bytesBefore = entries.size();
        full = !number(page.address(), page.listed(), page.numbers())
                || !(pays(entries.size() - bytesBefore, page)
                        || (!isLast && willPay(size - sizeBefore, page.count() - echoes)));
        if (full) {
            size = sizeBefore;
            failures = size == 0 ? failures + 1 : 0;
            chunksToSkip = Math.min(failures / 2, MAX_SKIPPED_CHUNKS);
            entries.truncate(bytesBefore);
            CloseHelper.closeAll(table, size == 0 ? entries : null);
            table = null;
            capacity = 0;
        }
        return !full;
    }

    /** Starts the next chunk. */
    void clear() {
        CloseHelper.closeAll(table, entries);
        table = null;
        failures = size == 0 ? failures : 0;
        capacity = 0;
        size = 0;
        full = chunksToSkip > 0;
        chunksToSkip -= full ? 1 : 0;
    }

    /** A join repeats a row's values close together. The codec removes most of such echoes, so a dictionary has to gain on the rest. */
    private boolean pays(long newEntryBytes, PageValues.Ended page) {
        long numberBits = Math.min(
                (long) page.count() * bitWidth(), (long) Math.max(runs, page.runs()) * (bitWidth() + Short.SIZE));
        return newEntryBytes + numberBits / Byte.SIZE
                < (page.bytes() - echoBytes + echoBytes / BEST_RATIO + echoes / 2) * 7 / 8;
    }

    /** A value repeats about as often as the dictionary already has its share of all, so the repeats foretell its final size. */
    private boolean willPay(int added, int count) {
        double growth = (size - added / 2.0) * count / (count - added) / size;
        return growth * size <= MAX_ENTRIES && growth * (double) entries.size() <= MAX_BYTES;
    }

    private boolean number(long values, int count, long numbers) {
        long value = values;
        int last = 0;
        int sizeBefore = size;
        int echoCount = 0;
        long echoed = 0;
        int changes = 0;
        for (int i = 0; i < count; i++) {
            if (size >= capacity && !grow()) {
                return false;
            }
            long length = lengthAt(value);
            long word = wordOf(value, length);
            long slot = find(word, value, length);
            int number = Raw.getInt(slot + NUMBER);
            // Whether a value is an echo is as good as random, so it is counted without a branch.
            int isEcho = ((size - NEWEST_ENTRIES - number) & -number) >>> 31;
            echoCount += isEcho;
            echoed += length & -isEcho;
            if (number == 0) {
                if (!add(slot, word, value, length)) {
                    return false;
                }
                number = size;
            }
            Raw.putInt(numbers + (long) i * Integer.BYTES, number - 1);
            changes += -(number ^ last) >>> 31;
            last = number;
            value += length;
        }
        echoes = echoCount;
        echoBytes = echoed;
        runs = changes;
        // Chance alone makes many repeats fall among the newest entries.
        if (size < 2 * NEWEST_ENTRIES || echoes < (count - (size - sizeBefore)) * 0.75) {
            echoes = 0;
            echoBytes = 0;
        }
        return true;
    }

    private boolean add(long slot, long word, long value, long length) {
        long bytes = entries.size() + length;
        if (bytes > MAX_BYTES || (bytes + Long.BYTES > entries.capacity() && !mayTake(2 * bytes))) {
            return false;
        }
        fill(slot, word, entries.size(), ++size);
        entries.put(value, length);
        return true;
    }

    /** The top byte tells the length of a short byte array, and is all ones in a hash. */
    private long wordOf(long value, long length) {
        if (width > 0) {
            return width <= Long.BYTES ? Raw.getLong(value) & Swar.firstBytes(width) : Raw.hash(value, length, seed);
        }
        long bytes = length - Integer.BYTES;
        return bytes < Long.BYTES
                ? bytes << 56 | (Raw.getLong(value + Integer.BYTES) & ((1L << (bytes * Byte.SIZE)) - 1))
                : Raw.hash(value + Integer.BYTES, bytes, seed) | 0xFFL << 56;
    }

    /** Returns the slot that holds a value, or else the free one where it belongs. */
    private long find(long word, long value, long length) {
        boolean isHash = width > 0 ? width > Long.BYTES : word < 0;
        // The first choice needs no hashing, and keeps numbers that lie close together from colliding.
        long slot = slots + (word * SLOT_BYTES & mask);
        if (ends(slot, word, isHash, value, length)) {
            return slot;
        }
        long mixed = (word ^ seed) * GOLDEN_RATIO;
        long at = ((mixed ^ mixed >>> 32) * GOLDEN_RATIO) >>> 32;
        while (!ends(slots + (at & mask), word, isHash, value, length)) {
            at += SLOT_BYTES;
        }
        return slots + (at & mask);
    }

    private boolean ends(long slot, long word, boolean isHash, long value, long length) {
        return (Raw.getLong(slot) == word && (!isHash || holds(slot, value, length))) || Raw.getInt(slot + NUMBER) == 0;
    }

    private boolean holds(long slot, long value, long length) {
        long entry = entries.address() + Raw.getInt(slot + OFFSET);
        return Raw.getInt(slot + NUMBER) != 0 && lengthAt(entry) == length && Raw.equal(entry, value, length);
    }

    private static void fill(long slot, long word, long offset, long number) {
        Raw.putLong(slot, word);
        Raw.putLong(slot + OFFSET, number << Integer.SIZE | offset);
    }

    private boolean grow() {
        long bytes = table == null ? FIRST_SLOTS * SLOT_BYTES : 2 * table.size();
        if (size >= MAX_ENTRIES) {
            return false;
        }
        long fullest = table == null ? 0 : table.size() / SLOT_BYTES * 3 / 4;
        if (!mayTake(bytes)) {
            // Short of memory, a crowded table is better than none.
            capacity = (int) fullest;
            return size < capacity;
        }
        CloseHelper.close(table);
        table = memory.allocate(bytes, GroupWriter.CONSUMER);
        slots = table.address();
        mask = bytes - SLOT_BYTES;
        capacity = (int) Math.min(MAX_ENTRIES, bytes / SLOT_BYTES / (bytes < MAX_SPARSE_BYTES ? 8 : 3));
        Raw.zero(slots, bytes);
        long offset = 0;
        for (long number = 1; number <= size; number++) {
            long entry = entries.address() + offset;
            long word = wordOf(entry, lengthAt(entry));
            fill(find(word, entry, lengthAt(entry)), word, offset, number);
            offset += lengthAt(entry);
        }
        return true;
    }

    private boolean mayTake(long bytes) {
        return memory.budget().used() + BlockPool.sizeClass(bytes) <= allowedBytes;
    }

    private long lengthAt(long value) {
        return width > 0 ? width : Integer.BYTES + (long) Raw.getInt(value);
    }
}
