package dev.tenon.engine.internal.driver;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.JoinStatistics;
import dev.tenon.engine.internal.context.MemoryPlan;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.operator.RunControl;
import dev.tenon.engine.internal.partition.KeyFilterBuilder;
import dev.tenon.engine.internal.plan.ColumnFilter;
import dev.tenon.engine.internal.plan.Intermediates;
import dev.tenon.engine.internal.plan.Optimizer;
import dev.tenon.engine.internal.plan.Pipeline;
import dev.tenon.engine.internal.plan.ProjectNode;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.engine.internal.stored.SpoolOutput;
import dev.tenon.memory.MemoryLimitException;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.table.SlicedTable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * The runs that come before a query's last one, and what they have stored. That stays within a third of the memory which
 * was free at the start; further rows go to disk. For the calling thread, until the last run takes it over.
 */
final class QueryPreparation implements Intermediates, AutoCloseable {
    private static final int SHARE_FOR_ROWS = 4;
    private static final int SHARE_FOR_FILTERS = 12;
    /** A pipeline is given this many times the least that it can run in. */
    private static final int SLACK = 3;

    private final Engine engine;
    private final RunControl control;
    private final Consumer<QueryExecution> starting;
    private final long freeBytes;
    private final long startNs = System.nanoTime();
    private final MemoryContext filterMemory;
    private final List<AutoCloseable> resources = new ArrayList<>();
    private final List<RunStatistics> runs = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private long rowBytes;
    private Duration time = Duration.ZERO;

    QueryPreparation(Engine engine, RunControl control, Consumer<QueryExecution> starting) {
        this.starting = starting;
        this.engine = engine;
        this.control = control;
        this.freeBytes = engine.budget().available();
        this.filterMemory = engine.intermediateMemory();
        resources.add(filterMemory);
    }

    /** Does all that comes before the last run, and returns that run's pipeline. */
    Pipeline prepare(ProjectNode plan) {
        Pipeline last = engine.planner().plan(engine.sampling(task -> {
            Optimizer optimizer = new Optimizer(task, engine.tuning(), control, this);
            ProjectNode optimized = optimizer.optimize(plan);
            warnings.addAll(optimizer.warnings());
            return optimized;
        }));
        time = Duration.ofNanos(System.nanoTime() - startNs);
        return last.controlledBy(control);
    }

    RunStatistics.Earlier record() {
        return new RunStatistics.Earlier(time, List.copyOf(runs), List.copyOf(warnings));
    }

    @Override
    public Scannable store(ProjectNode plan) {
        long keptBytes =
                engine.spillSpace().cap().limit() == 0 ? Long.MAX_VALUE : freeBytes / SHARE_FOR_ROWS - rowBytes;
        QueryExecution execution =
                engine.admit(engine.planner().plan(plan).controlledBy(new Preliminary(control)), Delivery.HELD);
        AtomicReference<@Nullable SpoolOutput> spooled = new AtomicReference<>();
        execution.start(task -> {
            SpoolOutput output = new SpoolOutput(
                    task,
                    plan.schema(),
                    keptBytes == Long.MAX_VALUE ? engine.memory() : engine.intermediateMemory(),
                    keptBytes,
                    engine.spillSpace());
            spooled.set(output);
            starting.accept(execution);
            return output;
        });
        engine.finish(execution.job());
        SpoolOutput output = requireNonNull(spooled.get());
        resources.add(output::free);
        rowBytes += output.bytesInMemory();
        runs.add(execution.statistics().orElseThrow());
        String name = "intermediate " + runs.size();
        SlicedTable kept = output.kept().table(() -> {});
        return new StoredRows(name, output.hasSpilled() ? output.source(name, kept) : kept, runs.getLast());
    }

    @Override
    public Optional<KeyFilterBuilder.Built> filterOf(Scannable stored, Expr value) {
        long maxBytes = (freeBytes / SHARE_FOR_FILTERS - filterMemory.budget().used()) / 2;
        // With less than two bits a key, a filter passes nearly everything.
        if (maxBytes < Math.max(stored.estimatedRows() / 4, Long.BYTES)) {
            return Optional.empty();
        }
        try {
            return buildFilter(stored, value, maxBytes);
        } catch (MemoryLimitException _) {
            // Other runs have taken the memory, and a filter only saves time.
            return Optional.empty();
        }
    }

    private Optional<KeyFilterBuilder.Built> buildFilter(Scannable stored, Expr value, long maxBytes) {
        AtomicReference<KeyFilterBuilder.@Nullable Built> filter = new AtomicReference<>();
        engine.runOver(
                stored,
                task -> new KeyFilterBuilder(task, reading -> ColumnFilter.scanKeys(reading, stored, value))
                        .build(
                                stored.estimatedRows(),
                                filterMemory,
                                maxBytes,
                                ThreadLocalRandom.current().nextLong(),
                                built -> {
                                    filter.set(built);
                                    return Phase.END;
                                }));
        return Optional.ofNullable(filter.get());
    }

    @Override
    public int maxPipelines() {
        return Math.clamp(freeBytes / (SLACK * MemoryPlan.MIN_WORKER_BYTES), 1, Integer.MAX_VALUE);
    }

    @Override
    public synchronized void close() {
        CloseHelper.closeAll(resources);
    }

    /** Lets the query's caller steer a run that is not its last, and so has made no progress that could be told. */
    private record Preliminary(RunControl query) implements RunControl {
        @Override
        public void follow(Run planned) {
            query.follow(new Run() {
                @Override
                public JoinStatistics statistics() {
                    return planned.statistics();
                }

                @Override
                public double progress() {
                    return 0;
                }

                @Override
                public void stop() {
                    planned.stop();
                }

                @Override
                public void cancel() {
                    planned.cancel();
                }

                @Override
                public void wake() {
                    planned.wake();
                }
            });
        }

        @Override
        public boolean isCancelled() {
            return query.isCancelled();
        }

        @Override
        public boolean isPaused() {
            return query.isPaused();
        }

        @Override
        public boolean isFollowed() {
            return false;
        }
    }
}
