package dev.tenon.engine.internal.join.range;

import dev.tenon.hashing.internal.JoinIndex;
import dev.tenon.memory.internal.offheap.Raw;

/**
 * The build rows of each key, in the order of a {@link Search}. Once it is built, workers only read it.
 *
 * <pre>
 * table      key word -> group
 * group      | first entry (4 bytes) | entries (4) | base | scale |
 * directory  an int for each entry: where each of a group's evenly wide slots of keys starts
 * entry      | sort key | address of the row |     and for intervals     | end | parent (4) | jump (4) |
 * </pre>
 *
 * The directory interpolates: a key's slot is its distance from the group's base times its scale, and holds about one entry
 * unless the keys cluster. An entry's parent is the nearest one before it with a later end, so a probe that finds an
 * interval ended skips all that ended sooner, and one long interval costs it one step. The jump is a farther ancestor, at a
 * skew-binary distance, which bounds a climb through nested intervals by the logarithm of their number.
 */
record RangeIndex(JoinIndex table, long groups, int groupCount, long entries, int entryShift, long directory) {
    static final int GROUP_BYTES = 24;
    static final int NO_ENTRY = -1;

    private static final int COUNT = 4;
    private static final int BASE = 8;
    private static final int SCALE = 16;

    private static final int ROW = 8;
    private static final int END = 16;
    private static final int PARENT = 24;
    private static final int JUMP = 28;

    /** Returns the base-2 logarithm of an entry's bytes. */
    static int entryShift(Search search) {
        return search.hasLinks() ? 5 : 4;
    }

    /** The slots divide the keys from {@code low} to {@code high}, and the outermost also take those beyond. */
    static void putGroup(long group, int first, int count, long low, long high) {
        Raw.putInt(group, first);
        Raw.putInt(group + COUNT, count);
        Raw.putLong(group + BASE, low);
        Raw.putLong(group + SCALE, (long) (0x1p63 * count / ((double) ((high - low) >>> 1) + 1)));
    }

    static int first(long group) {
        return Raw.getInt(group);
    }

    static int count(long group) {
        return Raw.getInt(group + COUNT);
    }

    static int slot(long group, long key) {
        long base = Raw.getLong(group + BASE);
        long slot = Math.unsignedMultiplyHigh(Math.max(key, base) - base, Raw.getLong(group + SCALE));
        return (int) Math.min(slot, count(group) - 1);
    }

    /** Returns it with the number of its groups, once that is known. */
    RangeIndex withGroupCount(int count) {
        return new RangeIndex(table, groups, count, entries, entryShift, directory);
    }

    long slotAt(int index) {
        return directory + (long) index * Integer.BYTES;
    }

    long entryAt(int entry) {
        return entries + ((long) entry << entryShift);
    }

    void put(int entry, long key, long row) {
        Raw.putLong(entryAt(entry), key);
        Raw.putLong(entryAt(entry) + ROW, row);
    }

    void putEnd(int entry, long end) {
        Raw.putLong(entryAt(entry) + END, end);
    }

    void link(int entry, int parent, int jump) {
        Raw.putInt(entryAt(entry) + PARENT, parent);
        Raw.putInt(entryAt(entry) + JUMP, jump);
    }

    long key(int entry) {
        return Raw.getLong(entryAt(entry));
    }

    long row(int entry) {
        return Raw.getLong(entryAt(entry) + ROW);
    }

    long end(int entry) {
        return Raw.getLong(entryAt(entry) + END);
    }

    int parent(int entry) {
        return Raw.getInt(entryAt(entry) + PARENT);
    }

    int jump(int entry) {
        return Raw.getInt(entryAt(entry) + JUMP);
    }
}
