package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.plan.Keep;
import dev.tenon.engine.internal.plan.Plan;
import dev.tenon.engine.internal.plan.Query;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.memory.internal.flow.Scan;
import dev.tenon.memory.internal.flow.ScanRequest;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Where a part of a join runs: on all workers, or on one alone, which then sees itself as worker 0 of one.
 *
 * @param run has the workspace that the part's memory is freed with
 * @param loneWorker the worker that is alone, or -1
 */
public record Scope(Execution execution, Run run, Room room, int loneWorker) implements AutoCloseable {
    public Plan plan() {
        return execution.plan();
    }

    public Query query() {
        return plan().query();
    }

    public int workers() {
        return run.sizes().workers();
    }

    /** Returns the job's number for one of this scope's workers. */
    public int seat(int worker) {
        return loneWorker < 0 ? worker : loneWorker;
    }

    public Results results(int worker) {
        return execution.results(seat(worker));
    }

    /** Returns what a side's source is asked for. */
    public ScanRequest scanRequest(Side side) {
        return ScanFeed.request(run, query().input(side), execution.isLive());
    }

    /** Reads some of a side's rows, from a scan that the caller opens. The job closes the feed, unless someone does so sooner. */
    public Feed feed(Side side, Function<ScanRequest, Scan> open) {
        Scan scan = open.apply(scanRequest(side));
        return run.job()
                .own(new ScanFeed(
                        run, query(), side, scan, query().keep(side) == Keep.UNMATCHED ? this::results : null));
    }

    /** Returns a scope whose memory can be freed before this one's. */
    public Scope child() {
        return new Scope(execution, run.child(run.sizes()), room, loneWorker);
    }

    /** Returns a child for one worker, with its share of the room. */
    public Scope alone(int worker) {
        return new Scope(execution, run.child(run.sizes().alone()), room.share(workers()), seat(worker));
    }

    public Scope beside(long takenBytes) {
        return new Scope(execution, run, room.beside(takenBytes), loneWorker);
    }

    public void count(Counter counter, long events) {
        run.metrics().add(counter, events);
    }

    /** Returns a continuation that frees this scope's memory first. */
    public Supplier<Phase> closeAnd(Supplier<Phase> then) {
        return () -> {
            close();
            return then.get();
        };
    }

    @Override
    public void close() {
        run.workspace().close();
    }
}
