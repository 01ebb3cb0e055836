package dev.tenon.json.internal.read;

import dev.tenon.io.internal.InputFile;
import dev.tenon.io.internal.IoFailures;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.scan.BlockOptions;
import dev.tenon.memory.internal.scan.BlockPermutation;
import dev.tenon.memory.internal.scan.SampleBlocks;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.text.Messages;
import io.airlift.compress.v3.MalformedInputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** JSON objects in a file, which each scan opens anew, or in a stream, which is read once. Thread-safe. */
public abstract class JsonSource implements Scannable {
    private static final int MIN_PIECE_BYTES = 4 << 10;

    /** A piece that fits the second-level cache is still there when its values are used. */
    private static final int MAX_PIECE_BYTES = 256 << 10;

    private static final int SAMPLE_ROWS = 4096;
    private static final int MAX_SAMPLE_BYTES = 4 << 20;

    /** An interval narrows with the blocks that were read, but each costs a read. */
    private static final int ENOUGH_BLOCKS = 4096;

    private static final int MIN_BLOCK_BYTES = 1 << 10;
    private static final int MAX_BLOCK_BYTES = 64 << 10;

    final String name;
    final JsonLayout layout;

    private JsonSource(String name, JsonLayout layout) {
        this.name = name;
        this.layout = layout;
    }

    public static Scannable of(Path path, JsonOptions options) {
        return InputFile.handOver(path, file -> {
            // Files that the kernel makes up have content but no size.
            if (!Files.isRegularFile(path) || file.size() == 0) {
                return once(file.textStream(), file.name(), options, file::close);
            }
            try (file) {
                return new OfFile(path, file.name(), JsonLayout.ofFile(file, options));
            }
        });
    }

    /** Reads a stream that its caller closes. */
    public static Scannable of(InputStream stream, String name, JsonOptions options) {
        return once(stream, Messages.printable(name), options, () -> {});
    }

    private static Scannable once(InputStream stream, String name, JsonOptions options, Runnable release) {
        JsonText text = JsonText.of(stream, name);
        return new OfStream(name, JsonLayout.ofStream(text, stream, name, options), text, release);
    }

    @Override
    public Schema schema() {
        return layout.columns().schema();
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public List<String> format() {
        return layout.format();
    }

    @Override
    public long estimatedRows() {
        return layout.rows();
    }

    @Override
    public long estimatedValueBytes(int column) {
        return layout.columns().valueBytes().get(column);
    }

    final Scan scan(Pieces pieces, ScanRequest request) {
        return JsonScan.open(name, layout.columns(), pieces, pieceBytes(request), request);
    }

    /** Scans the first objects of a text, as far as they can be had without waiting. */
    final Scan sample(byte[] head, ScanRequest request) {
        return scan(
                StreamPieces.direct(new ByteArrayInputStream(head), false, name, pieceBytes(request), request.memory()),
                request);
    }

    final int sampleBytes() {
        return (int) Math.min(SAMPLE_ROWS * layout.bytesPerRow(), MAX_SAMPLE_BYTES);
    }

    /** A reader also holds the rest of its last line, and its strings without their escapes. */
    static int pieceBytes(ScanRequest request) {
        return Math.clamp(Long.highestOneBit(request.bufferBytes()) / 4, MIN_PIECE_BYTES, MAX_PIECE_BYTES);
    }

    private static final class OfFile extends JsonSource {
        private final Path path;

        OfFile(Path path, String name, JsonLayout layout) {
            super(name, layout);
            this.path = path;
        }

        @Override
        public boolean isRepeatable() {
            return true;
        }

        @Override
        public boolean canBeCut() {
            return layout.linesStart() >= 0;
        }

        @Override
        public Scan open(ScanRequest request) {
            return InputFile.handOver(
                    path,
                    file -> scan(
                            canBeCut()
                                    ? new FilePieces(
                                            file,
                                            FilePieces.Grid.of(layout.linesStart(), file.size(), pieceBytes(request)),
                                            null,
                                            file::close)
                                    : StreamPieces.pumped(
                                            JsonText.of(file.textStream(), name).all(),
                                            name,
                                            pieceBytes(request),
                                            request,
                                            file::shareRead,
                                            file::close),
                            request));
        }

        @Override
        public Scan openSample(ScanRequest request) {
            try (InputFile file = InputFile.open(path)) {
                return sample(JsonText.of(file.textStream(), name).all().readNBytes(sampleBytes()), request);
            } catch (IOException | MalformedInputException failed) {
                throw IoFailures.readFailed(name, failed);
            }
        }

        @Override
        public @Nullable SampleBlocks cut(ScanRequest request, BlockOptions options) {
            return !canBeCut()
                    ? null
                    : InputFile.handOver(path, file -> {
                        long blockBytes = Math.min(
                                Math.clamp(file.size() / ENOUGH_BLOCKS, MIN_BLOCK_BYTES, MAX_BLOCK_BYTES),
                                pieceBytes(request));
                        var grid = new FilePieces.Grid(
                                layout.linesStart(), file.size(), BlockPermutation.evenCount(file.size() / blockBytes));
                        return new SampleBlocks() {
                            @Override
                            public long count() {
                                return grid.count();
                            }

                            @Override
                            public Scan open(ScanRequest round, BlockPermutation permutation) {
                                return scan(new FilePieces(file, grid, permutation, () -> {}), round);
                            }

                            @Override
                            public void close() {
                                file.close();
                            }
                        };
                    });
        }
    }

    private static final class OfStream extends JsonSource {
        private final JsonText text;
        private final byte[] head;
        private final Runnable release;
        private final AtomicBoolean opened = new AtomicBoolean();

        OfStream(String name, JsonLayout layout, JsonText text, Runnable release) {
            super(name, layout);
            this.text = text;
            this.release = release;
            this.head =
                    text.bytes().copy(text.start(), Math.min(text.bytes().received(), text.start() + sampleBytes()));
        }

        @Override
        public Scan open(ScanRequest request) {
            if (opened.getAndSet(true)) {
                throw IoFailures.readTwice(name);
            }
            return scan(
                    StreamPieces.pumped(text.all(), name, pieceBytes(request), request, () -> Double.NaN, release),
                    request);
        }

        @Override
        public Scan openSample(ScanRequest request) {
            return sample(head, request);
        }
    }
}
