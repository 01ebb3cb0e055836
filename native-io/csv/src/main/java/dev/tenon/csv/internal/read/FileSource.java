package dev.tenon.csv.internal.read;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.flow.Blocks;
import dev.tenon.memory.internal.flow.Scan;
import dev.tenon.memory.internal.flow.ScanRequest;
import dev.tenon.memory.internal.flow.Scannable;
import dev.tenon.memory.internal.io.IoFailures;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;

/** A regular CSV file. Each scan opens it anew, and sees the rows that it has then. Immutable. */
public final class FileSource implements Scannable {
    private static final long SAMPLE_ROWS = 4096;
    private static final long LARGEST_SAMPLE_BYTES = 8 << 20;

    private final Path path;
    private final Layout layout;
    private final Estimate estimate;

    private FileSource(Path path, Layout layout, Estimate estimate) {
        this.path = path;
        this.layout = layout;
        this.estimate = estimate;
    }

    /** Returns a file's source, or a stream's if the path leads to something that can be read only once. */
    public static Scannable of(Path path, Dialect dialect) {
        Faults faults = Faults.of(path.toString());
        FileChannel file = openFile(path, faults);
        Scannable source = null;
        try {
            Lookahead input = new Lookahead(Channels.newInputStream(file));
            Layout layout = Layout.read(input, dialect, faults);
            // Files that the kernel makes up have content but no size.
            source = Files.isRegularFile(path) && file.size() > 0
                    ? new FileSource(path, layout, new Estimate(layout, input, file))
                    : new StreamSource(input, file, layout);
            return source;
        } catch (IOException failed) {
            throw faults.readFailed(failed);
        } finally {
            if (!(source instanceof StreamSource)) {
                closeInput(file);
            }
        }
    }

    @Override
    public Schema schema() {
        return layout.schema();
    }

    @Override
    public String name() {
        return layout.faults().name();
    }

    @Override
    public long estimatedRows() {
        return estimate.rows();
    }

    @Override
    public long estimatedValueBytes(int column) {
        return estimate.valueBytes(column);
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
    public Blocks cut(ScanRequest request) {
        return reopen(file -> new FileBlocks(file, request));
    }

    /** Samples the first rows: further in, neither a row's start nor its line is known without reading up to it. */
    @Override
    public Scan openSample(ScanRequest request) {
        return open(request, true);
    }

    static void closeInput(Closeable input) {
        try {
            input.close();
        } catch (IOException ignored) {
            // Nothing was written, so nothing is lost.
        }
    }

    private Scan open(ScanRequest request, boolean sample) {
        return reopen(file -> {
            long end = sample ? sampleEnd(file.layout().start().offset(), file.size()) : file.size();
            Tuning tuning = Tuning.forFile(request.bufferBytes(), end);
            return new CsvScan(file.layout(), new FileSupply(file, tuning, end), tuning, request);
        });
    }

    /** Opens the file for a new owner, and closes it if none comes about. */
    private <T> T reopen(Function<OpenFile, T> newOwner) {
        Faults faults = layout.faults();
        FileChannel file = openFile(path, faults);
        T owner = null;
        try {
            long size = file.size();
            Layout now = Layout.read(new Lookahead(Channels.newInputStream(file)), layout.dialect(), faults);
            if (!now.schema().equals(layout.schema()) || now.start().offset() > size) {
                throw faults.changed();
            }
            owner = newOwner.apply(new OpenFile(file, now, size));
            return owner;
        } catch (IOException failed) {
            throw faults.readFailed(failed);
        } finally {
            if (owner == null) {
                closeInput(file);
            }
        }
    }

    private long sampleEnd(long start, long size) {
        long rowBytes = Math.ceilDiv(size, Math.max(estimate.rows(), 1));
        return Math.min(size, start + Math.min(SAMPLE_ROWS * rowBytes, LARGEST_SAMPLE_BYTES));
    }

    private static FileChannel openFile(Path path, Faults faults) {
        if (Files.isDirectory(path)) {
            throw faults.cannotOpen("it is a folder");
        }
        try {
            return FileChannel.open(path);
        } catch (IOException failed) {
            throw faults.cannotOpen(IoFailures.reason(failed));
        }
    }
}
