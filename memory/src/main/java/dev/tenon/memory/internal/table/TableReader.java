package dev.tenon.memory.internal.table;

import static java.util.Objects.requireNonNull;

import dev.tenon.memory.Column;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Upcoming;
import dev.tenon.memory.internal.vector.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Copies ranges of tables into one worker's chunks. */
public final class TableReader {
    private final ScanRequest request;
    private final @Nullable ScratchBuffer[] scratches;
    private long firstRowNumber;

    // The batch in hand.
    private @Nullable SlicedTable table;
    private int slice;
    private long offset;
    private int batchRows;
    private long nextOffset;
    private Upcoming upcoming = new Upcoming();

    public TableReader(ScanRequest request) {
        this(request, false);
    }

    /** With {@code inPlace}, strings are not copied, so the tables must be Tenon's own and stay in memory. */
    TableReader(ScanRequest request, boolean inPlace) {
        this.request = request;
        this.scratches = new ScratchBuffer[request.columns().size()];
        Arrays.setAll(scratches, _ -> inPlace ? null : new ScratchBuffer(request.memory(), "a batch of strings"));
    }

    /** Reads at least one row from {@code from}, and none from {@code end} on. The table's row 0 has number {@code base}. */
    public void read(SlicedTable table, long from, long end, long base, Chunk into) {
        advance(table, from, end, base, into);
        loadAll(into);
    }

    /** As {@link #read}, but leaves the columns to {@link #load}. */
    void advance(SlicedTable table, long from, long end, long base, Chunk into) {
        this.table = table;
        slice = table.sliceOf(from);
        offset = from - table.startOf(slice);
        batchRows = (int) Math.min(into.capacity, Math.min(end, table.startOf(slice + 1)) - from);
        while (batchRows > 1 && valueBytes(table, slice, offset, batchRows) > request.bufferBytes()) {
            batchRows /= 2;
        }
        nextOffset = offset + batchRows;
        firstRowNumber = base + from;
        into.size = batchRows;
        upcoming = into.upcoming;
        upcoming.clear();
    }

    /** Says where the batch after this one starts, if not behind it. That is prefetched if it lies in the same slice. */
    void expectNext(long row) {
        long start = requireNonNull(table).startOf(slice);
        if (row >= start && row < table.startOf(slice + 1)) {
            nextOffset = row - start;
        }
    }

    /** Reads at least one row: the one at {@code from}, and those at a fixed distance after it in its slice. */
    void readEvery(long step, SlicedTable table, long from, Chunk into) {
        slice = table.sliceOf(from);
        offset = from - table.startOf(slice);
        long span = Math.min(table.startOf(slice + 1) - from, Integer.MAX_VALUE);
        int[] rows = new int[(int) Math.min(into.capacity, Math.ceilDiv(span, step))];
        into.size = 0;
        for (long bytes = 0; into.size < rows.length && bytes <= request.bufferBytes(); into.size++) {
            rows[into.size] = (int) (into.size * step);
            bytes += valueBytes(table, slice, offset + rows[into.size], 1);
        }
        for (int place = 0; place < scratches.length; place++) {
            int index = request.columns().get(place);
            if (index >= 0) {
                ColumnReader.readRows(
                        table.column(slice, index), offset, rows, into.size, into.vectors[place], scratches[place]);
            } else {
                Arrays.setAll(into.vectors[place].values(), row -> from + row * step);
            }
        }
    }

    void loadAll(Chunk into) {
        for (int place = 0; place < scratches.length; place++) {
            load(place, null, batchRows, into.vectors[place]);
        }
    }

    void load(int place, int @Nullable [] rows, int count, Vector into) {
        int index = request.columns().get(place);
        into.hasNulls = false;
        if (index == ScanRequest.SAMPLE_GROUP) {
            // The caller fills it.
            return;
        }
        if (index == ScanRequest.ROW_NUMBER) {
            number(into.values(), firstRowNumber, batchRows);
        } else {
            Column column = requireNonNull(table).column(slice, index);
            // Copying all rows in bulk is faster than picking most of them.
            if (rows != null && count <= batchRows / 4) {
                ColumnReader.readRows(column, offset, rows, count, into, scratches[place]);
                return;
            }
            if (into.physicalType == PhysicalType.BYTES) {
                ColumnReader.readVariable(column, offset, batchRows, into, scratches[place]);
            } else {
                ColumnReader.readFixed(column, offset, batchRows, into);
                if (column.values().isNative() && column.type().bitWidth() >= Integer.SIZE) {
                    upcoming.add(column.values().address()
                            + nextOffset * column.type().bitWidth() / Byte.SIZE);
                    into.upcoming = upcoming;
                }
            }
        }
        if (rows != null) {
            into.gather(into, rows, count);
        }
    }

    long firstRowNumber() {
        return firstRowNumber;
    }

    String locate(int row) {
        return "row " + (firstRowNumber + row);
    }

    private long valueBytes(SlicedTable table, int slice, long offset, int count) {
        long bytes = 0;
        for (int i = 0; i < scratches.length; i++) {
            int column = request.columns().get(i);
            if (column >= 0 && table.column(slice, column).offsets() != null) {
                bytes += ColumnReader.valueBytes(table.column(slice, column), offset, count);
            }
        }
        return bytes;
    }

    private static void number(long[] numbers, long first, int count) {
        for (int i = 0; i < count; i++) {
            numbers[i] = first + i;
        }
    }
}
