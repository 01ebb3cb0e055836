package dev.tenon.arrow.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.arrow.internal.ArrowMemory;
import dev.tenon.memory.internal.Words;
import dev.tenon.memory.internal.flow.Scan;
import dev.tenon.memory.internal.flow.ScanRequest;
import dev.tenon.memory.internal.flow.Scannable;
import dev.tenon.memory.internal.io.InputFile;
import dev.tenon.memory.internal.io.IoFailures;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.agrona.CloseHelper;
import org.apache.arrow.vector.ipc.ArrowFileReader;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.ipc.ArrowStreamReader;
import org.jspecify.annotations.Nullable;

/** Batches that an Arrow reader loads one after another: of a file, for each scan anew, or else once. Thread-safe. */
public final class ReaderSource extends ArrowSource {
    private static final String FILE_MAGIC = "ARROW1";

    private final Supplier<Batches> passes;
    private final BatchSizes size;

    private ReaderSource(Header header, Supplier<Batches> passes, BatchSizes size) {
        super(header);
        this.passes = passes;
        this.size = size;
    }

    public static Scannable borrowing(ArrowReader reader) {
        return once(new Batches("an Arrow reader", reader, new ArrowMemory(), () -> {}));
    }

    public static Scannable of(InputStream stream, String name) {
        ArrowMemory memory = new ArrowMemory();
        ArrowReader reader = new ArrowStreamReader(stream, memory.allocator(), Decompression.FACTORY);
        return once(new Batches(Words.printable(name), reader, memory, () -> reader.close(false)));
    }

    public static Scannable of(Path path) {
        Batches first = open(path);
        if (!Files.isRegularFile(path)) {
            return once(first);
        }
        try (first) {
            return new ReaderSource(first.header(), () -> open(path), first.measure(path));
        }
    }

    @Override
    public long estimatedRows() {
        return size.rows();
    }

    @Override
    public boolean isRepeatable() {
        return size.rows() >= 0;
    }

    /** A batch is loaded before the last is freed. */
    @Override
    public long readerBytes(List<Integer> columns) {
        return 2 * size.batchBytes();
    }

    @Override
    public Scan open(ScanRequest request) {
        return passes.get().scan(header, request, Long.MAX_VALUE);
    }

    @Override
    public @Nullable Scan openSample(ScanRequest request) {
        return isRepeatable() ? passes.get().scan(header, request, 1) : null;
    }

    private static Batches open(Path path) {
        return InputFile.handOver(path, file -> {
            boolean hasFooter = Files.isRegularFile(path)
                    && file.size() >= FILE_MAGIC.length()
                    && file.read(0, ByteBuffer.allocate(FILE_MAGIC.length())).equals(UTF_8.encode(FILE_MAGIC));
            ArrowMemory memory = new ArrowMemory();
            ArrowReader reader = hasFooter
                    ? new ArrowFileReader(file.channel(), memory.allocator(), Decompression.FACTORY)
                    : new ArrowStreamReader(file.channel(), memory.allocator(), Decompression.FACTORY);
            return new Batches(file.name(), reader, memory, () -> CloseHelper.closeAll(reader, file));
        });
    }

    private static Scannable once(Batches batches) {
        Header header;
        try {
            header = batches.header();
        } catch (RuntimeException failed) {
            batches.close();
            throw failed;
        }
        AtomicBoolean opened = new AtomicBoolean();
        return new ReaderSource(
                header,
                () -> {
                    if (opened.getAndSet(true)) {
                        throw IoFailures.readTwice(header.name());
                    }
                    return batches;
                },
                BatchSizes.UNKNOWN);
    }
}
