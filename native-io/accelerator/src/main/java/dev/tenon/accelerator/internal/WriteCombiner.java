package dev.tenon.accelerator.internal;

import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Upcoming;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import org.agrona.BitUtil;

/**
 * Software write-combining: appends rows to the destinations that their first words hash to, through a small buffer for each, and writes full buffers
 * with non-temporal stores. So the destinations are never read, and push nothing out of the cache. It needs the
 * {@link Accelerator}, and is for one thread at a time.
 *
 * <p>The caller's array of cursors has four entries for each destination:
 *
 * <pre>
 * | the address of the next row | where the room ends | rows so far | the caller's own |
 * </pre>
 *
 * A buffer mirrors the aligned {@link #BUFFER_BYTES} around the next row. The bytes of that range before a destination's first
 * row get garbage.
 */
public final class WriteCombiner implements AutoCloseable {
    public static final int BUFFER_BYTES = 512;

    /** Rows are copied in pieces of this size, which may reach past a row and past a buffer. */
    public static final int OVERRUN_BYTES = BitUtil.CACHE_LINE_LENGTH;

    public static final int BYTES_PER_DESTINATION = BUFFER_BYTES + OVERRUN_BYTES;

    private static final int CURSOR_FIELDS = 4;

    private static final class Routines {
        static final MemorySegment PAIRS = NativeLibrary.INSTANCE.routine("tenon_scatter_pairs");
        static final MemorySegment ROWS = NativeLibrary.INSTANCE.routine("tenon_scatter_rows");
    }

    private final long[] cursors;
    private final Block buffers;
    private final long seed;
    private final Pointers pointers = new Pointers();
    private final long[] fullDestination = new long[1];

    public WriteCombiner(long[] cursors, long seed, MemoryContext memory) {
        this.seed = seed;
        this.cursors = cursors;
        this.buffers = memory.allocate((long) destinations() * BYTES_PER_DESTINATION, "the partitions' buffers");
        pointers.set(2, fullDestination).set(3, cursors).set(4, buffers.address());
    }

    /** Appends rows of two words, at addresses aligned to both. Returns the first row that found no room, or {@code to}. */
    public int scatterPairs(long[] firsts, long[] seconds, int from, int to, Upcoming next) {
        return scatter(Routines.PAIRS, firsts, seconds, from, to, next);
    }

    /** As {@link #scatterPairs}, for rows of any size that lie at these addresses. */
    public int scatterRows(long[] rows, long[] sizes, int from, int to, Upcoming next) {
        for (int i = from; Raw.CHECKED && i < to; i++) {
            Raw.covering(rows[i], sizes[i] + OVERRUN_BYTES);
        }
        return scatter(Routines.ROWS, rows, sizes, from, to, next);
    }

    /** Returns the destination that had no room for the row at which the last scatter stopped. */
    public int fullDestination() {
        return (int) fullDestination[0];
    }

    /** Writes out what a destination's buffer holds. It must precede reading the rows, and moving the cursor. */
    public void flush(int destination) {
        long position = cursors[destination * CURSOR_FIELDS];
        long held = position % BUFFER_BYTES;
        if (held > 0) {
            Raw.copy(buffers.address() + (long) destination * BYTES_PER_DESTINATION, position - held, held);
        }
    }

    @Override
    public void close() {
        buffers.close();
    }

    private int destinations() {
        return cursors.length / CURSOR_FIELDS;
    }

    private int scatter(MemorySegment routine, long[] first, long[] second, int from, int to, Upcoming next) {
        Objects.checkFromToIndex(from, to, Math.min(first.length, second.length));
        pointers.set(0, first).set(1, second).set(5, next.addresses);
        return (int) NativeLibrary.call(routine, pointers, from, to, destinations(), seed);
    }
}
