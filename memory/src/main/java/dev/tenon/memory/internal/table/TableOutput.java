package dev.tenon.memory.internal.table;

import dev.tenon.memory.Column;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.offheap.Lifetime;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.SlabAllocator;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.io.Writer;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Collects a result as an off-heap table. Each worker fills slices of its own, which grow with what it has written. */
public final class TableOutput implements Output {
    private static final long MAX_SLICE_ROWS = 1 << 16;

    private final Schema schema;
    private final MemoryContext memory;
    private final long slabBytes;

    /** Every segment that leaves this class belongs to this arena, which closes before the memory is freed. */
    @SuppressWarnings("MustBeClosedChecker")
    private final Arena arena = Arena.ofShared();

    /** Keeps the memory for the scans that read its strings in place. */
    private final Lifetime lifetime;

    private final Queue<Slice> slices = new ConcurrentLinkedQueue<>();
    private final Map<Integer, Long> morsels = new ConcurrentHashMap<>();
    private boolean committed;

    /** Takes over the memory context, which lives as long as the table. */
    public TableOutput(Schema schema, MemoryContext memory, long slabBytes) {
        this.schema = schema;
        this.memory = memory;
        this.slabBytes = slabBytes;
        this.lifetime = new Lifetime(memory::close);
    }

    /**
     * Returns the committed result, in the order of its morsels, or else of its writers' numbers. Closing it frees the memory and then runs
     * {@code onClose}.
     */
    public SlicedTable table(Runnable onClose) {
        return new SlicedTable(
                SlicedTable.UNNAMED,
                schema,
                slices.stream()
                        .sorted(Comparator.comparingLong(slice -> slice.rank))
                        .map(Slice::columns)
                        .toList(),
                lifetime,
                () -> {
                    free();
                    onClose.run();
                });
    }

    @Override
    public Writer writer(int worker) {
        return new Writer() {
            private final SlabAllocator slabs = new SlabAllocator(memory, "the result table", slabBytes);
            private final long[] chunkBytes = new long[schema.size()];
            private long written;

            // What the last morsel came to, which the next is likely to match.
            private long expected;

            private @Nullable Slice slice;

            @Override
            public void write(Chunk chunk) {
                for (int column = 0; column < chunkBytes.length; column++) {
                    Vector vector = chunk.vectors[column];
                    chunkBytes[column] =
                            vector.physicalType == PhysicalType.BYTES ? sum(vector.lengths(), chunk.size) : 0;
                }
                long rank = morsels.getOrDefault(worker, (long) worker);
                if (slice != null && slice.rank != rank) {
                    slice = null;
                    expected = written;
                    written = 0;
                }
                if (slice == null || !slice.fits(chunk.size, chunkBytes)) {
                    long bytes = Arrays.stream(chunkBytes).sum() + (long) Long.BYTES * schema.size() * chunk.size;
                    long rows = Math.max(written / 4, expected - written);
                    long chunks = Math.min(Math.min(rows, MAX_SLICE_ROWS) / chunk.size, slabBytes / 4 / bytes);
                    slice = new Slice(rank, slabs, Math.max(chunks, 1), chunk.size, chunkBytes);
                    slices.add(slice);
                }
                slice.append(chunk);
                written += chunk.size;
            }
        };
    }

    @Override
    public boolean startMorsel(int worker, long morsel) {
        morsels.put(worker, morsel);
        return true;
    }

    @Override
    public void commit() {
        committed = true;
    }

    @Override
    public void close() {
        if (!committed) {
            free();
        }
    }

    /** Frees the result, after which reading it throws. */
    public synchronized void free() {
        if (arena.scope().isAlive()) {
            arena.close();
            lifetime.end();
        }
    }

    private static long sum(long[] values, int count) {
        long sum = 0;
        for (int i = 0; i < count; i++) {
            sum += values[i];
        }
        return sum;
    }

    private final class Slice {
        private final long rank;
        private final long capacity;
        private final MemorySegment[] values = new MemorySegment[schema.size()];
        private final MemorySegment[] offsets = new MemorySegment[schema.size()];
        private final MemorySegment[] validity = new MemorySegment[schema.size()];
        private final long[] usedBytes = new long[schema.size()];
        private final boolean[] hasNulls = new boolean[schema.size()];
        private long rows;

        /** Allocates space for that many chunks like the given one. */
        Slice(long rank, SlabAllocator slabs, long chunks, int chunkRows, long[] chunkBytes) {
            this.rank = rank;
            capacity = chunks * chunkRows;
            for (int column = 0; column < values.length; column++) {
                Field field = schema.field(column);
                int bits = field.type().bitWidth();
                values[column] = take(
                        slabs,
                        bits == 0 ? chunks * chunkBytes[column] + Long.BYTES : ColumnWriter.bytesFor(capacity, bits));
                offsets[column] = take(slabs, bits == 0 ? (capacity + 1) * Long.BYTES : 0);
                if (bits == 0) {
                    Raw.putLong(offsets[column].address(), 0);
                }
                validity[column] = take(slabs, field.nullable() ? ColumnWriter.bytesFor(capacity, 1) : 0)
                        .fill((byte) -1);
            }
        }

        boolean fits(int chunkRows, long[] chunkBytes) {
            for (int column = 0; column < values.length; column++) {
                if (chunkBytes[column] > 0
                        && usedBytes[column] + chunkBytes[column] + Long.BYTES > values[column].byteSize()) {
                    return false;
                }
            }
            return rows + chunkRows <= capacity;
        }

        void append(Chunk chunk) {
            for (int column = 0; column < values.length; column++) {
                Vector vector = chunk.vectors[column];
                if (vector.physicalType == PhysicalType.BYTES) {
                    appendBytes(column, vector.values(), vector.lengths(), chunk.size);
                } else {
                    ColumnWriter.put(schema.field(column).type(), values[column], rows, vector, chunk.size);
                }
                for (int i = 0; vector.hasNulls && i < chunk.size; i++) {
                    if (vector.nulls[i]) {
                        ColumnWriter.putBit(validity[column], rows + i, false);
                        hasNulls[column] = true;
                    }
                }
            }
            rows += chunk.size;
        }

        private void appendBytes(int column, long[] addresses, long[] lengths, int count) {
            long base = values[column].address();
            long ends = offsets[column].address() + (rows + 1) * Long.BYTES;
            long used = usedBytes[column];
            for (int i = 0; i < count; i++) {
                Raw.copyWords(addresses[i], base + used, lengths[i]);
                used += lengths[i];
                Raw.putLong(ends + (long) i * Long.BYTES, used);
            }
            usedBytes[column] = used;
        }

        List<Column> columns() {
            return IntStream.range(0, values.length).mapToObj(this::column).toList();
        }

        private Column column(int index) {
            Field field = schema.field(index);
            Column column = field.type().bitWidth() == 0
                    ? Column.ofVariable(
                            field.type(),
                            rows,
                            guard(offsets[index].asSlice(0, (rows + 1) * Long.BYTES)),
                            guard(values[index]))
                    : Column.of(field.type(), rows, guard(values[index]));
            return hasNulls[index] ? column.withValidity(guard(validity[index])) : column;
        }

        @SuppressWarnings("restricted")
        private MemorySegment guard(MemorySegment segment) {
            return segment.reinterpret(arena, null);
        }

        private static MemorySegment take(SlabAllocator slabs, long bytes) {
            return Raw.slice(slabs.take(bytes), bytes);
        }
    }
}
