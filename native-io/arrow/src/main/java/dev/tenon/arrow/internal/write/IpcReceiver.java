package dev.tenon.arrow.internal.write;

import dev.tenon.arrow.internal.ArrowMemory;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.memory.internal.io.Outlet;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.WritableByteChannel;
import org.agrona.CloseHelper;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.VectorLoader;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.VectorUnloader;
import org.apache.arrow.vector.ipc.ArrowFileWriter;
import org.apache.arrow.vector.ipc.ArrowStreamWriter;
import org.apache.arrow.vector.ipc.ArrowWriter;
import org.apache.arrow.vector.ipc.message.ArrowRecordBatch;

/** Writes batches with Arrow's own writers, which take them from one root. */
final class IpcReceiver implements Receiver {
    private final Outlet outlet;
    private final ArrowMemory memory;
    private final VectorSchemaRoot root;
    private final ArrowWriter writer;

    IpcReceiver(Schema schema, Outlet outlet, boolean withFooter, Workspace workspace) {
        this.outlet = outlet;
        this.memory = new ArrowMemory().chargedTo(workspace);
        this.root = Roots.of(schema, memory.allocator());
        WritableByteChannel channel = outlet.asChannel();
        this.writer =
                withFooter ? new ArrowFileWriter(root, null, channel) : new ArrowStreamWriter(root, null, channel);
    }

    @Override
    public BufferAllocator allocator() {
        return memory.allocator();
    }

    @Override
    public void accept(VectorSchemaRoot batch) {
        try (ArrowRecordBatch buffers = new VectorUnloader(batch).getRecordBatch()) {
            new VectorLoader(root).load(buffers);
            writer.writeBatch();
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        } finally {
            root.clear();
        }
    }

    @Override
    public boolean isLive() {
        return outlet.isLive();
    }

    @Override
    public void commit() {
        try {
            writer.end();
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        outlet.commit();
    }

    @Override
    public void close() {
        CloseHelper.closeAll(outlet, root, memory);
    }
}
