package dev.tenon.memory.internal.table;

import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.vector.Chunk;
import org.jspecify.annotations.Nullable;

/** Copies a program's batches into one reader's chunks, a batch at a time. */
final class SuppliedBatch {
    private final DeclaredSchema declared;
    private final ScanRequest request;
    private final TableReader rows;
    private @Nullable SlicedTable batch;
    private long position;
    private long rowsBefore;

    SuppliedBatch(DeclaredSchema declared, ScanRequest request) {
        this.declared = declared;
        this.request = request;
        this.rows = new TableReader(request);
    }

    boolean isUsedUp() {
        return batch == null;
    }

    /** Takes a batch that has been checked against the declared schema. */
    void start(SlicedTable checked) {
        batch = checked.rowCount() == 0 ? null : checked;
        rowsBefore += position;
        position = 0;
    }

    /** Reads no rows once it is used up. The chunk never points into the program's memory. */
    void read(Chunk into) {
        into.size = 0;
        if (batch != null) {
            rows.read(batch, position, batch.rowCount(), rowsBefore, into);
            position += into.size;
            batch = position == batch.rowCount() ? null : batch;
            declared.refuseNulls(request, into);
        }
    }

    String locate(int row) {
        return rows.locate(row);
    }
}
