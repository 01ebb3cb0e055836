package dev.tenon.arrow.internal.write;

import dev.tenon.arrow.internal.ArrowAccess;
import dev.tenon.io.internal.FileDestination;
import dev.tenon.io.internal.SharedDestination;
import dev.tenon.io.internal.StreamDestination;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.scan.Writable;
import dev.tenon.memory.internal.type.TypeAnnotation;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.VectorSchemaRoot;

/** A place for Arrow batches. Nothing is opened before a join starts. Immutable. */
public final class ArrowSink implements Writable {
    private static final long WANTED_BYTES = 8 << 20;
    private static final int TRANSFER_BYTES = 32 << 10;

    private interface Opener {
        Receiver open(Schema schema, MemoryContext memory);
    }

    private final Opener opener;

    /** Whether columns get back the types that they had in their files. */
    private final boolean annotated;

    private ArrowSink(Opener opener) {
        this(opener, true);
    }

    private ArrowSink(Opener opener, boolean annotated) {
        this.annotated = annotated;

        this.opener = opener;
    }

    public static ArrowSink of(Path path, boolean withFooter) {
        // Refuses a wrong path now, before any input is read.
        FileDestination.fileToReplace(path);
        return new ArrowSink(
                (schema, memory) -> new IpcReceiver(schema, SharedDestination.of(path), withFooter, memory));
    }

    public static ArrowSink of(OutputStream stream, String name) {
        return new ArrowSink((schema, memory) -> new IpcReceiver(
                schema,
                new SharedDestination(name, new StreamDestination(stream, TRANSFER_BYTES, memory)),
                false,
                memory));
    }

    public static ArrowSink of(
            BufferAllocator allocator, Consumer<? super VectorSchemaRoot> consumer, boolean annotated) {
        ArrowAccess.require();
        return new ArrowSink((schema, _) -> new RootReceiver(schema, allocator, consumer), annotated);
    }

    @Override
    public long wantedBytes() {
        return WANTED_BYTES;
    }

    @Override
    public Output open(Schema result, long bufferBytes, MemoryContext memory) {
        Schema schema = schemaOf(result, annotated);
        Receiver receiver = opener.open(schema, memory);
        MemoryContext batches = memory.child();
        List<BatchWriter> writers = new CopyOnWriteArrayList<>();
        return new Output() {
            @Override
            public Writer writer(int worker) {
                BatchWriter writer = new BatchWriter(schema, bufferBytes, receiver, batches);
                writers.add(writer);
                return writer;
            }

            @Override
            public void commit() {
                writers.forEach(BatchWriter::flush);
                receiver.commit();
            }

            @Override
            public void close() {
                batches.close();
                receiver.close();
            }
        };
    }

    static Schema schemaOf(Schema result, boolean annotated) {
        return annotated
                ? result
                : new Schema(result.fields().stream().map(ArrowSink::plain).toList());
    }

    private static Field plain(Field field) {
        DataType type = field.type();
        DataType plain = type.equals(DataType.CELL) ? DataType.STRING : TypeAnnotation.annotate(type, null);
        return new Field(
                field.name(),
                TypeAnnotation.withChildren(
                        plain, type.children().stream().map(ArrowSink::plain).toList()),
                field.nullable());
    }
}
