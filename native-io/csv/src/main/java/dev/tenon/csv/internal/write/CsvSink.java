package dev.tenon.csv.internal.write;

import dev.tenon.csv.internal.Options;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.memory.internal.flow.Output;
import dev.tenon.memory.internal.flow.Writable;
import dev.tenon.memory.internal.io.Destination;
import dev.tenon.memory.internal.io.FileDestination;
import dev.tenon.memory.internal.io.Outlet;
import dev.tenon.memory.internal.io.StreamDestination;
import java.io.OutputStream;
import java.nio.file.Path;

/** A place to write CSV. Nothing is opened before a join starts. Immutable. */
public final class CsvSink implements Writable {
    private static final int SMALLEST_BUFFER_BYTES = 256;
    private static final int LARGEST_BUFFER_BYTES = 256 << 10;

    private final String name;
    private final Options options;
    private final Packing packing;
    private final Opener opener;

    private interface Opener {
        Destination open(int bufferBytes, Workspace workspace);
    }

    private CsvSink(String name, Options options, Packing packing, Opener opener) {
        this.name = name;
        this.options = options;
        this.packing = packing;
        this.opener = opener;
    }

    public static CsvSink of(Path path, Options options) {
        // Refuses a wrong path now, before any input is read.
        FileDestination.fileToReplace(path);
        return new CsvSink(path.toString(), options, Packing.of(path), (_, _) -> FileDestination.open(path));
    }

    public static CsvSink of(OutputStream stream, String name, Options options) {
        return new CsvSink(
                name, options, Packing.NONE, (bytes, workspace) -> new StreamDestination(stream, bytes, workspace));
    }

    @Override
    public Output open(Schema schema, long bufferBytes, Workspace workspace) {
        // The other half covers the copy that a stream needs on the heap.
        int bytes = Math.clamp(Long.highestOneBit(bufferBytes) / 2, SMALLEST_BUFFER_BYTES, LARGEST_BUFFER_BYTES);
        return new CsvOutput(
                options, packing, schema, new Outlet(name, opener.open(bytes, workspace)), bytes, workspace);
    }
}
