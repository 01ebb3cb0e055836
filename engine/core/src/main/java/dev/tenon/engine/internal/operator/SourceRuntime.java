package dev.tenon.engine.internal.operator;

import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.memory.internal.scan.Scannable;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** What all workers share while the source of a pipeline runs, be it a join or a scan. Thread-safe. */
public abstract sealed class SourceRuntime permits JoinRuntime, ScanRuntime {
    final TaskContext task;
    final RowLimit limit;
    final Map<Side, ScanOperator> scans = new ConcurrentHashMap<>();

    private final PipelineSource source;
    private volatile boolean stopped;
    private volatile @Nullable Side streamed;

    SourceRuntime(TaskContext task, PipelineSource source, long limit) {
        this.task = task;
        this.source = source;
        this.limit = new RowLimit(limit, this::stopReading);
    }

    public TaskContext task() {
        return task;
    }

    /** Returns the share of a side that has been read, or NaN if that is unknown. */
    public double shareRead(Side side) {
        ScanOperator scan = scans.get(side);
        long rows = sourceOf(side).estimatedRows();
        if (rows < 0) {
            return Double.NaN;
        }
        return scan != null
                ? scan.progress()
                : task.metrics().get(side.pick(Counter.LEFT_ROWS, Counter.RIGHT_ROWS)) / (rows + 1.0);
    }

    /** Records that each batch of a side will be joined in full before its worker reads the next. */
    public void noteStreaming(Side side) {
        streamed = side;
    }

    /** Returns the input that is so joined, if there is one yet. */
    public @Nullable Scannable streamed() {
        Side side = streamed;
        return side == null ? null : sourceOf(side);
    }

    /** A scan's one input stands for both sides. */
    public Scannable sourceOf(Side side) {
        return source.inputs().get(side.pick(0, source.inputs().size() - 1)).source();
    }

    /** Ends the run with the rows that it has given. */
    public void stop() {
        stopped = true;
        stopReading();
    }

    public boolean wasStopped() {
        return stopped;
    }

    /** Tells whether no further row is wanted. */
    public boolean isOver() {
        return stopped || limit.isMet();
    }

    /** Returns what the scan of a whole side has given so far. */
    public ScanOperator.Totals scanned(Side side) {
        ScanOperator scan = scans.get(side);
        return scan == null ? new ScanOperator.Totals(0, Duration.ZERO) : scan.totals();
    }

    /** Frees what the inputs hold. Called between phases. */
    public void closeScans() {
        CloseHelper.closeAll(scans.values());
    }

    private void stopReading() {
        task.job().interruption().interrupt();
        task.job().wake();
    }
}
