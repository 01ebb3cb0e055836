package dev.tenon.memory.internal.table;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.tenon.memory.Batch;
import dev.tenon.memory.Column;
import dev.tenon.memory.DataException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.Reservation;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Objects;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Batch} that programs see. It holds copies, in arrays, so that a program that keeps it too long or hands
 * it to another thread can never reach memory that the engine has freed.
 */
public final class HeapBatch extends TypedRows implements Batch {
    private final Chunk chunk;
    private final @Nullable MemoryContext memory;
    private final ColumnView[] views;
    private final long preferredBytes;

    /** The values of all variable-width columns. Their vectors hold positions in it in place of addresses. */
    private byte[] bytes = new byte[0];

    private @Nullable Reservation bytesCharge;
    private boolean expired = true;

    /** Without a memory context, its arrays are charged to nothing. */
    public HeapBatch(Schema schema, int capacity, long preferredBytes, @Nullable MemoryContext memory) {
        super(schema);
        this.chunk = memory == null
                ? Chunk.of(PhysicalType.of(schema), capacity)
                : Chunk.allocate(PhysicalType.of(schema), capacity, memory);
        this.views = new ColumnView[schema.size()];
        this.memory = memory;
        this.preferredBytes = preferredBytes;
    }

    /** Copies rows from {@code from} on, until their strings pass the preferred size. Returns how many: one or more, if any are left. */
    public int fill(Chunk source, int from) {
        int count = source.size - from;
        long needed;
        while ((needed = valueBytes(source, from, count)) > preferredBytes && count > 1) {
            count /= 2;
        }
        ensureCapacity(needed);
        int position = 0;
        for (int column = 0; column < chunk.vectors.length; column++) {
            Vector vector = chunk.vectors[column];
            vector.copy(source.vectors[column], from, count);
            if (vector.physicalType == PhysicalType.BYTES) {
                position = copyValues(vector.values(), vector.lengths(), count, position);
            }
        }
        chunk.size = count;
        expired = false;
        return count;
    }

    /** Makes every read throw until the next fill. */
    public void expire() {
        expired = true;
    }

    @Override
    public int size() {
        if (expired) {
            throw new IllegalStateException(
                    "this batch has expired; copy its rows before the sink returns or the cursor moves");
        }
        return chunk.size;
    }

    @Override
    public long rowCount() {
        return size();
    }

    @Override
    public boolean isNull(int column, long row) {
        return chunk.vectors[column].isNull(checked(row));
    }

    @Override
    public Column column(int column) {
        if (views[column] == null) {
            views[column] = new ColumnView(schema().field(column).type(), chunk.capacity);
        }
        return views[column].of(chunk.vectors[column], size(), bytes);
    }

    @Override
    public void copyTo(int column, long[] target, int offset) {
        requireLongs(column, "copyTo(long[])");
        System.arraycopy(chunk.vectors[column].values(), 0, target, offset, size());
    }

    @Override
    public void copyTo(int column, double[] target, int offset) {
        requireDoubles(column, "copyTo(double[])");
        MemorySegment.copy(
                MemorySegment.ofArray(chunk.vectors[column].values()), JAVA_DOUBLE, 0, target, offset, size());
    }

    @Override
    public void copyNulls(int column, boolean[] target, int offset) {
        Vector vector = chunk.vectors[column];
        Objects.checkFromIndexSize(offset, size(), target.length);
        if (vector.hasNulls) {
            System.arraycopy(vector.nulls, 0, target, offset, size());
        } else {
            Arrays.fill(target, offset, offset + size(), false);
        }
    }

    @Override
    long lane(int column, long row, int lane) {
        return chunk.vectors[column].lanes[lane][checked(row)];
    }

    @Override
    byte[] bytes(int column, long row) {
        int start = (int) lane(column, row, 0);
        return Arrays.copyOfRange(bytes, start, start + (int) lane(column, row, 1));
    }

    private int checked(long row) {
        return (int) Objects.checkIndex(row, size());
    }

    private static long valueBytes(Chunk source, int from, int count) {
        long total = 0;
        for (Vector vector : source.vectors) {
            if (vector.physicalType == PhysicalType.BYTES) {
                long[] lengths = vector.lengths();
                for (int row = from; row < from + count; row++) {
                    total += lengths[row];
                }
            }
        }
        return total;
    }

    private void ensureCapacity(long needed) {
        if (needed <= bytes.length) {
            return;
        }
        if (needed > Integer.MAX_VALUE - Long.BYTES) {
            throw new DataException("a joined row of " + Messages.bytes(needed)
                    + " is past a batch's limit of 2 GiB; select fewer columns");
        }
        long size = Math.max(needed, Math.min(2 * needed, preferredBytes));
        CloseHelper.close(bytesCharge);
        bytesCharge = memory == null ? null : memory.reserve(size, "a batch of results");
        bytes = new byte[(int) size];
    }

    private int copyValues(long[] addresses, long[] lengths, int count, int start) {
        int position = start;
        for (int row = 0; row < count; row++) {
            int length = (int) lengths[row];
            MemorySegment.copy(
                    Raw.covering(addresses[row], length), JAVA_BYTE, addresses[row], bytes, position, length);
            addresses[row] = position;
            position += length;
        }
        return position;
    }
}
