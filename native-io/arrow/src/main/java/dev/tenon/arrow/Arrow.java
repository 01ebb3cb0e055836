package dev.tenon.arrow;

import static java.util.Objects.requireNonNull;

import dev.tenon.arrow.internal.ArrowAccess;
import dev.tenon.arrow.internal.CStreams;
import dev.tenon.arrow.internal.read.BorrowedReader;
import dev.tenon.arrow.internal.read.IpcSource;
import dev.tenon.arrow.internal.read.RootSource;
import dev.tenon.arrow.internal.write.ArrowSink;
import dev.tenon.arrow.internal.write.CursorReader;
import dev.tenon.memory.BatchCursor;
import dev.tenon.memory.DataException;
import dev.tenon.memory.DataType;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Sink;
import dev.tenon.memory.Source;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.agrona.CloseHelper;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.dictionary.DictionaryProvider;
import org.apache.arrow.vector.ipc.ArrowReader;

/**
 * Exchanges rows with Apache Arrow. Files and streams need no JVM flag. Roots, readers and allocators are objects of Arrow's
 * library, which needs {@code java.nio} opened. Immutable.
 *
 * <p>A join reads vectors where they lie if Tenon has the same layout, and converts the others that it needs. A column
 * that Tenon has no type for, such as a union, stands in the schema as binary, and a join that needs it is refused.
 */
public final class Arrow {
    private static final Arrow STANDARD = new Arrow(false);

    private final boolean sourceTypes;

    private Arrow(boolean sourceTypes) {
        this.sourceTypes = sourceTypes;
    }

    /** Returns the format that writes uncompressed batches. */
    public static Arrow standard() {
        return STANDARD;
    }

    /**
     * Says whether {@link #batches}, {@link #reader} and {@link #exportStream} give columns the types that they had in their sources, as files always do: zones, durations,
     * unsigned integers, UUIDs and the like. By default each {@link DataType} has one class of vector.
     */
    public Arrow sourceTypes(boolean kept) {
        return new Arrow(kept);
    }

    /** Reads the rows that a root has when a join starts. The join keeps their buffers alive, and they must not change. */
    public Source read(VectorSchemaRoot root) {
        return read(root, new DictionaryProvider.MapDictionaryProvider());
    }

    /** As {@link #read(VectorSchemaRoot)}, for a root with dictionary-encoded columns. */
    public Source read(VectorSchemaRoot root, DictionaryProvider dictionaries) {
        return new RootSource(requireNonNull(root, "root"), requireNonNull(dictionaries, "dictionaries"));
    }

    /** Reads a reader's schema now, and its batches in the one join that uses the source. The caller closes the reader. */
    public Source read(ArrowReader reader) {
        return BorrowedReader.source(requireNonNull(reader, "reader"));
    }

    /**
     * Reads an IPC file or stream from a path: its schema now, and its rows in each join. A pipe is read once.
     *
     * @throws InvalidJoinException if the file is missing, a folder or unreadable
     * @throws DataException if it is not Arrow, or is cut short
     */
    public Source read(Path file) {
        return IpcSource.of(requireNonNull(file, "file"));
    }

    /**
     * Waits for an IPC stream's schema now, and reads its batches in one join. The caller closes the stream.
     *
     * @param name what messages call the stream
     */
    public Source read(InputStream stream, String name) {
        return IpcSource.of(requireNonNull(stream, "stream"), requireNonNull(name, "name"));
    }

    /** Writes an IPC file, also known as Feather, which appears or is replaced only when the join has succeeded. */
    public Sink write(Path file) {
        return ArrowSink.of(requireNonNull(file, "file"), true);
    }

    /** As {@link #write(Path)}, in the IPC stream format. */
    public Sink writeStream(Path file) {
        return ArrowSink.of(requireNonNull(file, "file"), false);
    }

    /** Writes an IPC stream as rows are found. The stream is flushed, and the caller closes it. */
    public Sink writeStream(OutputStream stream, String name) {
        return ArrowSink.of(requireNonNull(stream, "stream"), requireNonNull(name, "name"));
    }

    /**
     * Gives the result to a consumer, one batch at a time, in the caller's allocator. A root is valid until the consumer
     * returns; transfer its vectors to keep them.
     */
    public Sink batches(BufferAllocator allocator, Consumer<? super VectorSchemaRoot> consumer) {
        return ArrowSink.of(requireNonNull(allocator, "allocator"), requireNonNull(consumer, "consumer"), sourceTypes);
    }

    /** Returns a result as a reader, in the caller's allocator. Closing it closes the cursor. */
    public ArrowReader reader(BatchCursor cursor, BufferAllocator allocator) {
        ArrowAccess.require();
        return new CursorReader(requireNonNull(cursor, "cursor"), requireNonNull(allocator, "allocator"), sourceTypes);
    }

    /** Fills an {@code ArrowArrayStream} of Arrow's C interface with a result. Releasing the stream closes the cursor, as does a failure here. */
    public void exportStream(BatchCursor cursor, BufferAllocator allocator, MemorySegment stream) {
        ArrowReader reader = null;
        try {
            reader = reader(cursor, allocator);
            CStreams.export(reader, allocator, stream);
        } catch (RuntimeException | Error failed) {
            CloseHelper.quietCloseAll(reader, cursor);
            throw failed;
        }
    }

    /** Takes over an {@code ArrowArrayStream} of Arrow's C interface, to be {@linkplain #read(ArrowReader) read}. Closing the reader releases it. */
    public ArrowReader importStream(MemorySegment stream, BufferAllocator allocator) {
        return CStreams.importFrom(requireNonNull(stream, "stream"), requireNonNull(allocator, "allocator"));
    }
}
