package dev.tenon.parquet.internal.write;

import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.memory.internal.flow.Output;
import dev.tenon.memory.internal.flow.Writable;
import dev.tenon.memory.internal.io.FileDestination;
import dev.tenon.memory.internal.io.Outlet;
import java.nio.file.Path;

/** A place to write Parquet. Nothing is opened before a join starts. Immutable. */
public final class ParquetSink implements Writable {
    /** Enough for row groups of about 100,000 rows of 100 bytes. */
    private static final long WANTED_BYTES = 32 << 20;

    private final Path path;

    public ParquetSink(Path path) {
        // Refuses a wrong path now, before any input is read.
        FileDestination.fileToReplace(path);
        this.path = path;
    }

    @Override
    public long wantedBytes() {
        return WANTED_BYTES;
    }

    @Override
    public Output open(Schema schema, long bufferBytes, Workspace workspace) {
        return new ParquetOutput(schema, Outlet.of(path), bufferBytes, workspace);
    }
}
