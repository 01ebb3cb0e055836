package dev.tenon.memory.internal.table;

import dev.tenon.memory.Schema;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import org.jspecify.annotations.Nullable;

/** An input whose batches a host hands over, and whose one reader is blocked between them. Calls come one at a time. */
public final class PushedSource implements Scannable {
    private final DeclaredSchema declared;
    private volatile @Nullable SlicedTable waiting;
    private volatile boolean holdsBatch;
    private volatile boolean ended;

    public PushedSource(String name, Schema schema) {
        this.declared = new DeclaredSchema(name, schema);
    }

    public void push(Table batch) {
        if (!needsInput()) {
            throw new IllegalStateException(name()
                    + (ended
                            ? " has been finished"
                            : " has a batch already; advance the operator until it asks for the next"));
        }
        SlicedTable checked = declared.checked(batch);
        holdsBatch = true;
        waiting = checked;
    }

    public void end() {
        ended = true;
    }

    public boolean hasEnded() {
        return ended;
    }

    public boolean needsInput() {
        return !ended && !holdsBatch;
    }

    @Override
    public Schema schema() {
        return declared.schema();
    }

    @Override
    public String name() {
        return declared.giver();
    }

    @Override
    public long estimatedRows() {
        return -1;
    }

    @Override
    public Scan open(ScanRequest request) {
        return new Scan() {
            @Override
            public Reader reader(int worker) {
                return new PushedReader(new SuppliedBatch(declared, request));
            }

            @Override
            public double progress() {
                return Double.NaN;
            }
        };
    }

    private final class PushedReader implements Scan.Reader {
        private final SuppliedBatch batch;

        PushedReader(SuppliedBatch batch) {
            this.batch = batch;
        }

        @Override
        public Step read(Chunk into) {
            if (batch.isUsedUp()) {
                // The end is read first, so that a batch which came before it is seen.
                boolean hadEnded = ended;
                SlicedTable next = waiting;
                if (next == null) {
                    return hadEnded ? Step.DONE : Step.BLOCKED;
                }
                waiting = null;
                batch.start(next);
            }
            batch.read(into);
            holdsBatch = !batch.isUsedUp();
            return Step.WORKED;
        }

        @Override
        public String locate(int row) {
            return batch.locate(row) + " of " + name();
        }
    }
}
