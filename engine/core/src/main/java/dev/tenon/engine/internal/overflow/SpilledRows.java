package dev.tenon.engine.internal.overflow;

import dev.tenon.engine.internal.join.Feed;
import dev.tenon.engine.internal.join.PageFeed;
import dev.tenon.engine.internal.join.Run;
import dev.tenon.engine.internal.join.Scope;
import dev.tenon.engine.internal.plan.Volume;
import dev.tenon.engine.internal.rows.Page;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Metrics;
import dev.tenon.engine.internal.run.PerWorker;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.spill.internal.SpillLog;
import dev.tenon.spill.internal.SpillReader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.agrona.CloseHelper;

/** Pages of one side's rows on disk. Workers append at once, and afterwards it is a {@link Part}. */
public final class SpilledRows implements Part {
    private final Metrics metrics;
    private final RowLayout layout;
    private final BooleanSupplier hashed;
    private final List<SpillLog> logs = new ArrayList<>();
    private final AtomicLong largestPageBytes = new AtomicLong();
    private Volume volume = new Volume(0, 0);

    /** {@code hashed} tells, by the time that the rows are read, whether any of their words is a hash. */
    SpilledRows(Scope scope, RowLayout layout, long windowBytes, BooleanSupplier hashed) {
        this.metrics = scope.run().metrics();
        this.layout = layout;
        this.hashed = hashed;
        logs.add(scope.execution().spill().log(windowBytes));
    }

    RowLayout layout() {
        return layout;
    }

    /** Writes a page that has room for a block's frame, and overwrites its link. */
    void append(int seat, long page) {
        largestPageBytes.accumulateAndGet(Page.rowBytes(page), Math::max);
        logs.getFirst().append(seat, page, Page.rowBytes(page));
    }

    /** A window holds at least a page, so long rows make it larger than was asked. */
    long largestPageBytes() {
        return largestPageBytes.get();
    }

    /** Counts rows that have been or will be appended. */
    synchronized void count(long rows, long bytes) {
        volume = volume.plus(new Volume(rows, bytes));
        metrics.add(Counter.ROWS_SPILLED, rows);
    }

    /** Takes over another's rows, which have the same layout. */
    synchronized void absorb(SpilledRows other) {
        logs.addAll(other.logs);
        volume = volume.plus(other.volume());
    }

    @Override
    public synchronized Volume volume() {
        return volume;
    }

    @Override
    public Feed open(Scope scope) {
        return read(scope.run(), List.of(this));
    }

    /** Reads the rows of several as one feed. */
    static Feed read(Run run, List<SpilledRows> all) {
        Function<Workspace, SpillReader> readers =
                SpillLog.read(all.stream().flatMap(rows -> rows.logs.stream()).toList());
        RowLayout layout = all.getFirst().layout;
        PerWorker<SpillReader> blocks = run.perWorker(_ -> readers.apply(run.workspace()));
        return Feed.of(
                run.perWorker(worker -> new PageFeed(
                        run,
                        layout,
                        pages -> pages.only(
                                counted(run, layout, blocks.get(worker).next())))),
                all.getFirst().hashed,
                () -> CloseHelper.closeAll(blocks.all()));
    }

    /** Counts the rows of a page that has been read back, and returns it. */
    public static long counted(Run run, RowLayout layout, long page) {
        run.metrics().add(Counter.ROWS_READ_BACK, page == 0 ? 0 : layout.rowsOn(page));
        return page;
    }

    /** Reads the pages in the order that one worker wrote them. */
    SpillReader pages(Workspace workspace) {
        return SpillLog.read(logs).apply(workspace);
    }

    @Override
    public void close() {
        CloseHelper.closeAll(logs);
    }
}
