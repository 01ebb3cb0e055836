package dev.tenon.arrow.internal.write;

import dev.tenon.memory.Batch;
import dev.tenon.memory.BatchCursor;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.offheap.BlockPool;
import dev.tenon.memory.internal.offheap.MemoryBudget;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.MemoryGrantor;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.table.SlicedTable;
import dev.tenon.memory.internal.table.TableReader;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.VectorUnloader;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.ipc.message.ArrowRecordBatch;

/** Gives a cursor's batches as Arrow's, each converted when it is asked for. Closing it closes the cursor. */
public final class CursorReader extends ArrowReader {
    private static final int CHUNK_ROWS = 1024;
    private static final long BUFFER_BYTES = 8 << 20;

    private final BatchCursor cursor;
    private final Schema schema;

    /** A batch of long values may become several. */
    private final Queue<ArrowRecordBatch> converted = new ArrayDeque<>();

    private final BlockPool pool = new BlockPool(BUFFER_BYTES);
    private final MemoryContext memory =
            new MemoryContext(new MemoryBudget(Long.MAX_VALUE, MemoryGrantor.UNLIMITED), pool);
    private final RootReceiver receiver;
    private final BatchWriter writer;
    private final TableReader rows;
    private final Chunk chunk;
    private boolean closed;

    public CursorReader(BatchCursor cursor, BufferAllocator allocator, boolean annotated) {
        super(allocator);
        this.cursor = cursor;
        this.schema = ArrowSink.schemaOf(cursor.schema(), annotated);
        this.receiver =
                new RootReceiver(schema, allocator, root -> converted.add(new VectorUnloader(root).getRecordBatch()));
        this.writer = new BatchWriter(schema, BUFFER_BYTES, receiver, memory);
        this.rows = new TableReader(new ScanRequest(
                IntStream.range(0, schema.size()).boxed().toList(),
                1,
                CHUNK_ROWS,
                BUFFER_BYTES,
                0,
                false,
                memory,
                () -> {},
                _ -> {}));
        this.chunk = Chunk.of(PhysicalType.of(schema), CHUNK_ROWS);
    }

    @Override
    public synchronized boolean loadNextBatch() throws IOException {
        if (closed) {
            throw new IllegalStateException("the reader is closed");
        }
        prepareLoadNextBatch();
        if (converted.isEmpty() && cursor.next()) {
            Batch batch = cursor.batch();
            SlicedTable table = new SlicedTable(
                    cursor.schema(),
                    List.of(IntStream.range(0, schema.size())
                            .mapToObj(batch::column)
                            .toList()),
                    () -> {});
            for (long from = 0; from < table.rowCount(); from += chunk.size) {
                rows.read(table, from, table.rowCount(), 0, chunk);
                writer.write(chunk);
            }
            writer.flush();
        }
        ArrowRecordBatch next = converted.poll();
        if (next != null) {
            loadRecordBatch(next);
        }
        return next != null;
    }

    @Override
    public long bytesRead() {
        return 0;
    }

    @Override
    protected org.apache.arrow.vector.types.pojo.Schema readSchema() {
        return RootReceiver.arrowSchema(schema);
    }

    @Override
    protected void closeReadSource() {
        cursor.close();
        synchronized (this) {
            closed = true;
            CloseHelper.closeAll(converted);
            converted.clear();
            CloseHelper.closeAll(receiver, memory, pool);
        }
    }
}
