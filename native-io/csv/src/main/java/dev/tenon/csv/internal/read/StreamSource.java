package dev.tenon.csv.internal.read;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.flow.Scan;
import dev.tenon.memory.internal.flow.ScanRequest;
import dev.tenon.memory.internal.flow.Scannable;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.atomic.AtomicBoolean;

/** CSV that can be read only once, and whose first row has been. Thread-safe. */
public final class StreamSource implements Scannable {
    private final Lookahead input;
    private final Closeable owned;
    private final Layout layout;
    private final AtomicBoolean opened = new AtomicBoolean();

    /** The scan closes {@code owned} with itself. */
    StreamSource(Lookahead input, Closeable owned, Layout layout) {
        this.input = input;
        this.owned = owned;
        this.layout = layout;
        input.seek((int) layout.start().offset());
    }

    /** Reads a stream that its caller closes. */
    public static StreamSource borrowing(InputStream stream, String name, Dialect dialect) {
        Faults faults = Faults.of(name);
        Lookahead input = new Lookahead(stream);
        try {
            return new StreamSource(input, () -> {}, Layout.read(input, dialect, faults));
        } catch (IOException failed) {
            throw faults.readFailed(failed);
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
        return -1;
    }

    @Override
    public Scan open(ScanRequest request) {
        if (opened.getAndSet(true)) {
            throw new InvalidJoinException(
                    name() + " is a stream, which can be read only once; save it to a file to use it again");
        }
        Tuning tuning = Tuning.forStream(request.bufferBytes());
        return new CsvScan(layout, new StreamSupply(input, owned, layout, tuning, request), tuning, request);
    }
}
