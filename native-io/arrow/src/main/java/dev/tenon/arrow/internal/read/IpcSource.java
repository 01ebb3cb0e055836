package dev.tenon.arrow.internal.read;

import dev.tenon.io.internal.InputFile;
import dev.tenon.io.internal.IoFailures;
import dev.tenon.io.internal.Malformed;
import dev.tenon.io.internal.OwningScan;
import dev.tenon.io.internal.RowBlocks;
import dev.tenon.io.internal.RowRange;
import dev.tenon.memory.internal.scan.BlockOptions;
import dev.tenon.memory.internal.scan.SampleBlocks;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.Vector;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.LongSummaryStatistics;
import org.jspecify.annotations.Nullable;

/** An Arrow file, or a stream that was saved as a file. Each scan opens it anew. Immutable. */
public final class IpcSource extends ArrowSource {
    private final Path path;
    private final IpcSizes sizes;
    private final boolean keepsDictionaries;

    private IpcSource(Path path, IpcMessages messages) {
        super(messages.schema().header());
        this.path = path;
        this.sizes = new IpcSizes(messages);
        this.keepsDictionaries = messages.keepsDictionaries();
    }

    public static Scannable of(InputStream stream, String name) {

        return once(IpcInput.of(Channels.newChannel(stream), Messages.printable(name), () -> {}));
    }

    public static Scannable of(Path path) {

        if (!Files.isRegularFile(path)) {
            return InputFile.handOver(path, pipe -> once(IpcInput.of(pipe.channel(), pipe.name(), pipe::close)));
        }
        try (InputFile file = InputFile.open(path)) {
            try {
                return new IpcSource(path, IpcMessages.open(IpcInput.of(file)));
            } catch (Malformed problem) {
                throw problem.in(file.name());
            }
        }
    }

    @Override
    public long estimatedRows() {
        return sizes.rows();
    }

    @Override
    public long estimatedValueBytes(int column) {
        return Math.clamp(sizes.valueBytes(column), super.estimatedValueBytes(column), Vector.MAX_VALUE_BYTES);
    }

    @Override
    public boolean isAllNull(int column) {
        return super.isAllNull(column) || sizes.isAllNull(column);
    }

    @Override
    public boolean isRepeatable() {
        return true;
    }

    @Override
    public long readerBytes(List<Integer> columns) {
        return sizes.heldBytes(columns);
    }

    @Override
    public Scan open(ScanRequest request) {
        return keepsDictionaries
                ? InputFile.handOver(
                        path,
                        file -> new FileScan(
                                file,
                                reopen(file),
                                sizes,
                                List.of(new RowRange(0, Long.MAX_VALUE)),
                                request,
                                file::close))
                : openFirst(Long.MAX_VALUE, request);
    }

    @Override
    public boolean canBeCut() {
        return keepsDictionaries;
    }

    /** Only the batches' own metadata has their rows, so it reads all of that. */
    @Override
    public @Nullable SampleBlocks cut(ScanRequest request, BlockOptions options) {
        return !keepsDictionaries
                ? null
                : InputFile.handOver(path, file -> {
                    LongSummaryStatistics batches = new LongSummaryStatistics();
                    IpcMessages messages = reopen(file);
                    try {
                        for (IpcBatch batch = messages.next(); batch != null; batch = messages.next()) {
                            if (!batch.isDictionary()) {
                                batches.accept(batch.rows());
                            }
                        }
                    } catch (Malformed problem) {
                        throw problem.in(name());
                    }
                    return new RowBlocks(
                            file,
                            batches.getSum(),
                            batches.getCount(),
                            (round, drawn) -> new FileScan(file, reopen(file), sizes, drawn, round, () -> {}));
                });
    }

    @Override
    public Scan openSample(ScanRequest request) {
        return openFirst(1, request);
    }

    private Scan openFirst(long batches, ScanRequest request) {
        InputFile file = InputFile.open(path);
        return OwningScan.open(
                file,
                () -> BatchScan.open(
                        header,
                        request,
                        batches,
                        (columns, allocator) -> new IpcReader(reopen(file), columns, allocator, request.warnings())));
    }

    private IpcMessages reopen(InputFile file) {
        IpcMessages messages = IpcMessages.open(IpcInput.of(file));
        if (!messages.schema().header().equals(header) || messages.keepsDictionaries() != keepsDictionaries) {
            throw IoFailures.changed(name());
        }
        return messages;
    }

    private static Scannable once(IpcInput input) {
        IpcMessages messages = IpcMessages.open(input);
        return new OneShotSource(
                messages.schema().header(),
                (request, header) -> BatchScan.open(
                        header,
                        request,
                        Long.MAX_VALUE,
                        (columns, allocator) -> new IpcReader(messages, columns, allocator, request.warnings())));
    }
}
