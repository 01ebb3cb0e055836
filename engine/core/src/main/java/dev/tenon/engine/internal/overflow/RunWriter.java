package dev.tenon.engine.internal.overflow;

import dev.tenon.engine.internal.join.Scope;
import dev.tenon.engine.internal.rows.RowBuffer;
import dev.tenon.engine.internal.rows.RowLayout;

/** Writes rows to disk in the order given, for one worker. */
final class RunWriter {
    private static final long LARGEST_PAGE_BYTES = 64 << 10;

    private final Scope scope;
    private final int seat;
    private final RowLayout layout;
    private final long windowBytes;
    private final RowBuffer page;
    private SpilledRows run;

    RunWriter(Scope scope, int worker, RowLayout layout, long windowBytes) {
        this.scope = scope;
        this.seat = scope.seat(worker);
        this.layout = layout;
        this.windowBytes = windowBytes;
        this.page = new RowBuffer(
                layout, Math.min(windowBytes, LARGEST_PAGE_BYTES), scope.run().workspace());
        this.run = new SpilledRows(scope, layout, windowBytes, () -> true);
    }

    void add(long row) {
        if (!page.add(row)) {
            flush();
            page.add(row);
        }
    }

    /** Returns the rows so far, and starts another run. */
    SpilledRows finish() {
        flush();
        SpilledRows finished = run;
        run = new SpilledRows(scope, layout, windowBytes, () -> true);
        return finished;
    }

    private void flush() {
        if (page.rows() > 0) {
            run.count(page.rows(), page.bytes());
            run.append(seat, page.page());
            page.clear();
        }
    }
}
