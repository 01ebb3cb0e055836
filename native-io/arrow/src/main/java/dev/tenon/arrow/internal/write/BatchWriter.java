package dev.tenon.arrow.internal.write;

import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import dev.tenon.arrow.internal.ArrowMemory;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.Raw;
import dev.tenon.memory.internal.flow.Chunk;
import dev.tenon.memory.internal.flow.Output;
import dev.tenon.memory.internal.flow.Shape;
import dev.tenon.memory.internal.flow.Vector;
import dev.tenon.memory.internal.table.ColumnWriter;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.apache.arrow.vector.BaseVariableWidthVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.VectorSchemaRoot;

/** Fills one worker's batches, straight into the vectors' buffers. */
final class BatchWriter implements Output.Writer {
    private static final int MOST_ROWS = 64 << 10;
    private static final int GUESSED_VALUE_BYTES = 16;

    /** Arrow stores every decimal as this one is. */
    private static final DataType LONG_DECIMAL = DataType.decimal(38, 0);

    private final Schema schema;
    private final Receiver receiver;
    private final VectorSchemaRoot root;
    private final int capacity;
    private final long mostTextBytes;
    private long textBytes;
    private int rows;

    BatchWriter(Schema schema, long bufferBytes, Receiver receiver) {
        this.schema = schema;
        this.receiver = receiver;
        this.root = Roots.of(schema, receiver.allocator());
        // Arrow rounds buffers up to powers of two.
        this.mostTextBytes = bufferBytes / 4;
        this.capacity = Math.clamp(bufferBytes / 4 / GUESSED_VALUE_BYTES / schema.size(), 1, MOST_ROWS);
    }

    @Override
    public void write(Chunk chunk) {
        for (int from = 0; from < chunk.size; ) {
            int to = Math.min(chunk.endWithin(from, mostTextBytes), from + capacity - rows);
            for (int column = 0; column < schema.size(); column++) {
                append(chunk.vectors[column], from, to, column);
            }
            rows += to - from;
            from = to;
            if (rows == capacity || textBytes >= mostTextBytes) {
                flush();
            }
        }
        if (receiver.isLive()) {
            flush();
        }
    }

    void flush() {
        if (rows > 0) {
            root.setRowCount(rows);
            synchronized (receiver) {
                receiver.accept(root);
            }
            root.clear();
            rows = 0;
            textBytes = 0;
        }
    }

    void close() {
        root.close();
    }

    private void append(Vector source, int from, int to, int column) {
        FieldVector target = root.getVector(column);
        if (rows == 0) {
            target.setInitialCapacity(capacity);
            target.allocateNew();
        }
        MemorySegment validity = ArrowMemory.view(target.getValidityBuffer());
        for (int row = from; row < to; row++) {
            ColumnWriter.putBit(validity, rows + row - from, !source.isNull(row));
        }
        if (target instanceof BaseVariableWidthVector variable) {
            appendBytes(source, from, to, variable);
            return;
        }
        DataType declared = schema.field(column).type();
        DataType type = declared.kind() == DataType.Kind.DECIMAL ? LONG_DECIMAL : declared;
        MemorySegment values = ArrowMemory.view(target.getDataBuffer());
        for (int row = from; row < to; row++) {
            long low = source.values()[row];
            ColumnWriter.put(
                    type,
                    values,
                    rows + row - from,
                    low,
                    source.shape == Shape.WIDE ? source.lanes[1][row] : low >> 63);
        }
    }

    private void appendBytes(Vector source, int from, int to, BaseVariableWidthVector target) {
        MemorySegment offsets = ArrowMemory.view(target.getOffsetBuffer());
        long used = offsets.getAtIndex(JAVA_INT_UNALIGNED, rows);
        long bytes = Arrays.stream(source.lengths(), from, to).sum();
        if (used + bytes > target.getDataBuffer().capacity()) {
            target.reallocDataBuffer(used + bytes);
        }
        MemorySegment data = ArrowMemory.view(target.getDataBuffer());
        for (int row = from; row < to; row++) {
            long length = source.lengths()[row];
            if (length > 0) {
                MemorySegment.copy(
                        Raw.covering(source.values()[row], length), source.values()[row], data, used, length);
            }
            used += length;
            offsets.setAtIndex(JAVA_INT_UNALIGNED, rows + row - from + 1L, (int) used);
        }
        target.setLastSet(rows + to - from - 1);
        textBytes += bytes;
    }
}
