package dev.tenon.arrow.internal.write;

import com.google.flatbuffers.FlatBufferBuilder;
import dev.tenon.arrow.internal.ArrowAccess;
import dev.tenon.io.internal.ArrowSchemaEncoder;
import dev.tenon.io.internal.SegmentFiller;
import dev.tenon.memory.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.VectorLoader;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.ipc.message.ArrowFieldNode;
import org.apache.arrow.vector.ipc.message.ArrowRecordBatch;

/** Gives batches to a program, as a root in its own allocator. */
final class RootReceiver implements Receiver {
    private final BufferAllocator allocator;
    private final Consumer<? super VectorSchemaRoot> consumer;
    private final VectorSchemaRoot root;

    RootReceiver(Schema schema, BufferAllocator allocator, Consumer<? super VectorSchemaRoot> consumer) {
        this.allocator = allocator;
        this.consumer = consumer;
        this.root = VectorSchemaRoot.create(arrowSchema(schema), allocator);
    }

    static org.apache.arrow.vector.types.pojo.Schema arrowSchema(Schema schema) {
        FlatBufferBuilder builder = new FlatBufferBuilder();
        builder.finish(ArrowSchemaEncoder.encode(schema, builder));
        return org.apache.arrow.vector.types.pojo.Schema.convertSchema(
                org.apache.arrow.flatbuf.Schema.getRootAsSchema(builder.dataBuffer()));
    }

    @Override
    public void accept(int rows, List<ArrayBuilder> arrays) {
        List<ArrowBuf> buffers = new ArrayList<>();
        try {
            for (ArrayBuilder array : arrays) {
                for (int buffer = 0; buffer < array.bufferCount(); buffer++) {
                    buffers.add(allocator.buffer(array.bufferBytes(buffer)).writerIndex(array.bufferBytes(buffer)));
                    array.drain(buffer, new SegmentFiller(ArrowAccess.view(buffers.getLast())));
                }
            }
            List<ArrowFieldNode> nodes = arrays.stream()
                    .map(array -> new ArrowFieldNode(array.rows(), array.nulls()))
                    .toList();
            try (ArrowRecordBatch batch = new ArrowRecordBatch(rows, nodes, buffers)) {
                new VectorLoader(root).load(batch);
            }
        } finally {
            buffers.forEach(ArrowBuf::close);
        }
        consumer.accept(root);
        root.clear();
    }

    @Override
    public void close() {
        root.close();
    }
}
