package dev.tenon.memory.internal;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/** The ranges that {@link Raw} may touch in checked mode: exactly the bytes that open blocks asked for. */
final class OpenBlocks {
    private static final ConcurrentSkipListMap<Long, Range> BY_START = new ConcurrentSkipListMap<>();

    /** Recent hits by page number. Threads race on it harmlessly: a range is checked before it is believed. */
    private static final @Nullable Range[] RECENT = new Range[1 << 14];

    private static final class Range {
        final long start;
        volatile long end;

        Range(long start, long end) {
            this.start = start;
            this.end = end;
        }

        boolean holds(long address, long bytes) {
            return address >= start && bytes > 0 && address + bytes <= end;
        }
    }

    private OpenBlocks() {}

    static void add(long address, long bytes) {
        BY_START.put(address, new Range(address, address + bytes));
    }

    static void remove(long address) {
        requireNonNull(BY_START.remove(address)).end = 0;
    }

    static void check(long address, long bytes) {
        int slot = (int) (address >>> 12) & (RECENT.length - 1);
        Range recent = RECENT[slot];
        if (bytes == 0 || (recent != null && recent.holds(address, bytes))) {
            return;
        }
        Map.Entry<Long, Range> below = BY_START.floorEntry(address);
        if (below == null || !below.getValue().holds(address, bytes)) {
            throw new AssertionError(bytes + " bytes at 0x" + Long.toHexString(address) + " lie in no open block");
        }
        RECENT[slot] = below.getValue();
    }
}
