package dev.tenon.csv.internal.read;

import dev.tenon.csv.internal.Options;
import dev.tenon.io.internal.InputFile;
import dev.tenon.memory.internal.scan.BlockOptions;
import dev.tenon.memory.internal.scan.SampleBlocks;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import java.nio.file.Path;
import java.util.function.Function;

/** A regular CSV file. Each scan opens it anew, and sees the rows that it has then. Immutable. */
final class FileSource extends CsvSource {
    private static final long SAMPLE_ROWS = 4096;
    private static final long MAX_SAMPLE_BYTES = 8 << 20;

    private final Path path;
    private final Options options;

    FileSource(Path path, Options options, SniffedInput sniffed, InputFile file) {
        super(sniffed, RowEstimate.rows(sniffed, file));
        this.path = path;
        this.options = options;
    }

    @Override
    public Scan open(ScanRequest request) {
        return open(request, false);
    }

    @Override
    public boolean canBeCut() {
        return true;
    }

    @Override
    public SampleBlocks cut(ScanRequest request, BlockOptions wanted) {
        return reopen(file -> new FileBlocks(file, request, wanted));
    }

    /** Samples the first rows: further in, neither a row's start nor its line is known without reading up to it. */
    @Override
    public Scan openSample(ScanRequest request) {
        return open(request, true);
    }

    private Scan open(ScanRequest request, boolean sample) {
        return reopen(file -> {
            long end = sample ? sampleEnd(file.layout().start().offset(), file.size()) : file.size();
            BufferSizes bufferSizes = BufferSizes.forFile(request.bufferBytes(), end);
            return new CsvScan(file.layout(), new FileMorsels(file, bufferSizes, end), bufferSizes, request);
        });
    }

    private <T> T reopen(Function<OpenFile, T> newOwner) {
        return InputFile.handOver(path, file -> {
            SniffedInput now = SniffedInput.readAgain(file, options, layout);
            long size = file.size();
            if (!now.isDirect() || now.layout().start().offset() > size) {
                throw layout.errors().changed();
            }
            return newOwner.apply(new OpenFile(file, now.layout(), size));
        });
    }

    private long sampleEnd(long start, long size) {
        long rowBytes = Math.ceilDiv(size, Math.max(estimatedRows(), 1));
        return Math.min(size, start + Math.min(SAMPLE_ROWS * rowBytes, MAX_SAMPLE_BYTES));
    }
}
