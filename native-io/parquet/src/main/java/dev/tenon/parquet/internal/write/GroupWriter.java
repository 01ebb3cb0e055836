package dev.tenon.parquet.internal.write;

import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.memory.internal.flow.Chunk;
import dev.tenon.memory.internal.flow.Output;
import io.airlift.compress.v3.snappy.SnappyCompressor;
import java.util.List;

/** Makes one worker's row groups. */
final class GroupWriter implements Output.Writer {
    private static final int MOST_GROUP_ROWS = 1 << 20;

    /** A page that fits the second-level cache is still there when it is compressed. */
    private static final int LARGEST_PAGE_BYTES = 128 << 10;

    private static final int SMALLEST_PAGE_BYTES = 1 << 10;

    private final ParquetOutput output;
    private final List<ColumnEncoder> columns;
    private final long groupBytes;
    private final long pageBytes;
    private int[] present = {};
    private int rows;

    GroupWriter(ParquetOutput output, Schema schema, long bufferBytes, Workspace workspace) {
        this.output = output;
        // The rest is for buffers that have grown ahead of their bytes.
        this.groupBytes = bufferBytes / 3;
        this.pageBytes = Math.clamp(groupBytes / 2 / schema.size(), SMALLEST_PAGE_BYTES, LARGEST_PAGE_BYTES);
        var shared = new ColumnEncoder.Shared(SnappyCompressor.create(), new Bytes(workspace), new Bytes(workspace));
        this.columns = schema.fields().stream()
                .map(field -> new ColumnEncoder(field, pageBytes, shared, workspace))
                .toList();
    }

    @Override
    public void write(Chunk chunk) {
        present = present.length < chunk.size ? new int[chunk.capacity] : present;
        for (int from = 0; from < chunk.size; ) {
            int to = chunk.endWithin(from, pageBytes);
            long held = 0;
            for (int column = 0; column < columns.size(); column++) {
                columns.get(column).add(chunk.vectors[column], from, to, present);
                held += columns.get(column).heldBytes();
            }
            rows += to - from;
            from = to;
            if (held >= groupBytes || rows >= MOST_GROUP_ROWS) {
                flush();
            }
        }
    }

    void flush() {
        if (rows > 0) {
            columns.forEach(ColumnEncoder::finish);
            output.append(columns, rows);
            rows = 0;
        }
    }
}
