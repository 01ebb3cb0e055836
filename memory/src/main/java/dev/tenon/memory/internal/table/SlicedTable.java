package dev.tenon.memory.internal.table;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.tenon.memory.Column;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.offheap.Lifetime;
import dev.tenon.memory.internal.platform.EngineThreads;
import dev.tenon.memory.internal.scan.BlockOptions;
import dev.tenon.memory.internal.scan.SampleBlocks;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.vector.Vector;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A table as a sequence of slices, each with one {@link Column} per field. Workers write slices side by side. */
public final class SlicedTable extends TypedRows implements Table, Scannable {
    static final String UNNAMED = "a table";

    private static final Thread ANOTHER_THREAD = EngineThreads.detached("tenon-never-started", () -> {});

    private final List<List<Column>> slices;

    /** The first row of each slice, then the row count. */
    private final long[] starts;

    private final boolean[] nullable;
    private final Runnable free;

    private final String name;

    /** That of its memory, if that is Tenon's own. */
    final @Nullable Lifetime lifetime;

    public SlicedTable(Schema schema, List<List<Column>> slices, Runnable free) {
        this(UNNAMED, schema, slices, null, free);
    }

    SlicedTable(String name, Schema schema, List<List<Column>> slices, @Nullable Lifetime lifetime, Runnable free) {
        super(schema);
        this.lifetime = lifetime;
        this.name = name;
        this.slices =
                slices.stream().filter(slice -> slice.getFirst().rowCount() > 0).toList();
        this.starts = new long[this.slices.size() + 1];
        for (int slice = 0; slice < this.slices.size(); slice++) {
            starts[slice + 1] =
                    starts[slice] + this.slices.get(slice).getFirst().rowCount();
        }
        this.nullable = new boolean[schema.size()];
        for (List<Column> slice : this.slices) {
            for (int column = 0; column < nullable.length; column++) {
                nullable[column] |= slice.get(column).validity() != null;
            }
        }
        this.free = free;
    }

    @Override
    public long rowCount() {
        return starts[slices.size()];
    }

    @Override
    public boolean isNull(int column, long row) {
        int slice = sliceOf(row);
        try {
            return ColumnReader.isNull(column(slice, column), row - starts[slice]);
        } finally {
            keepAlive();
        }
    }

    @Override
    long lane(int column, long row, int lane) {
        int slice = sliceOf(row);
        try {
            return isNull(column, row) ? 0 : ColumnReader.lane(column(slice, column), row - starts[slice], lane);
        } finally {
            keepAlive();
        }
    }

    @Override
    byte[] bytes(int column, long row) {
        int slice = sliceOf(row);
        try {
            return ColumnReader.bytes(column(slice, column), row - starts[slice])
                    .toArray(JAVA_BYTE);
        } finally {
            keepAlive();
        }
    }

    @Override
    public void close() {
        free.run();
    }

    @Override
    public String name() {
        return name;
    }

    /** Returns a view that plans and messages call by a name, which must be safe to print. Closing it does nothing. */
    public SlicedTable named(String other) {
        return new SlicedTable(other, schema(), slices, lifetime, this::keepAlive);
    }

    @Override
    public long estimatedRows() {
        return rowCount();
    }

    @Override
    public long estimatedValueBytes(int column) {
        if (slices.isEmpty()) {
            return 0;
        }
        Column first = column(0, column);
        return Math.clamp(
                ColumnReader.valueBytes(first, 0, first.rowCount()) / first.rowCount(), 0, Vector.MAX_VALUE_BYTES);
    }

    @Override
    public boolean mayHoldNull(int column) {
        return nullable[column];
    }

    @Override
    public boolean isInMemory() {
        return true;
    }

    @Override
    public boolean numbersRows() {
        return true;
    }

    @Override
    public boolean isConfined() {
        // Only a caller's table can be confined, and it has one slice.
        return slices.size() == 1
                && slices.getFirst().stream()
                        .anyMatch(column ->
                                confined(column.values()) || confined(column.offsets()) || confined(column.validity()));
    }

    @Override
    public Scan open(ScanRequest request) {
        return open(request, 0);
    }

    /** Opens a scan that numbers the rows from {@code firstNumber}. */
    public Scan open(ScanRequest request, long firstNumber) {
        return TableScan.whole(this, request, firstNumber);
    }

    /** Returns a view of some rows, which start and end with a slice. Closing it does nothing. */
    public SlicedTable rows(long from, long to) {
        return new SlicedTable(
                UNNAMED,
                schema(),
                from == to ? List.of() : slices.subList(sliceOf(from), sliceOf(to - 1) + 1),
                lifetime,
                this::keepAlive);
    }

    /** Returns a view of some columns, in the given order. Closing it does nothing. */
    public SlicedTable columns(int... columns) {
        return new SlicedTable(
                UNNAMED,
                new Schema(IntStream.of(columns).mapToObj(schema()::field).toList()),
                slices.stream()
                        .map(slice -> IntStream.of(columns).mapToObj(slice::get).toList())
                        .toList(),
                lifetime,
                this::keepAlive);
    }

    /** A table that nothing refers to is freed, so its views refer to it through this. */
    @SuppressWarnings("ReachabilityFenceUsage") // Its callers have the finally block.
    private void keepAlive() {
        Reference.reachabilityFence(this);
    }

    @Override
    public Scan openSample(ScanRequest request) {
        return new TableSample(this, request);
    }

    @Override
    public boolean canBeCut() {
        return true;
    }

    @Override
    public SampleBlocks cut(ScanRequest request, BlockOptions options) {
        return new TableBlocks(this, request, options.maxBlocks());
    }

    int sliceOf(long row) {
        int found = Arrays.binarySearch(starts, Objects.checkIndex(row, rowCount()));
        return found >= 0 ? found : -found - 2;
    }

    /** Returns the first row of a slice; one past the last slice, the row count. */
    long startOf(int slice) {
        return starts[slice];
    }

    Column column(int slice, int column) {
        return slices.get(slice).get(column);
    }

    private static boolean confined(@Nullable MemorySegment segment) {
        return segment != null && !segment.isAccessibleBy(ANOTHER_THREAD);
    }
}
