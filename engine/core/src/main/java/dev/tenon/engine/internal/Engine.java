package dev.tenon.engine.internal;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.PreparedTable;
import dev.tenon.engine.internal.join.Execution;
import dev.tenon.engine.internal.join.NumberedCopy;
import dev.tenon.engine.internal.join.PreparedSource;
import dev.tenon.engine.internal.join.Run;
import dev.tenon.engine.internal.plan.Plan;
import dev.tenon.engine.internal.plan.Planner;
import dev.tenon.engine.internal.plan.Query;
import dev.tenon.engine.internal.plan.Sizes;
import dev.tenon.engine.internal.plan.Tuning;
import dev.tenon.engine.internal.run.Job;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.engine.internal.run.Signal;
import dev.tenon.engine.internal.run.Workers;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.BlockPool;
import dev.tenon.memory.internal.MemoryBudget;
import dev.tenon.memory.internal.MemoryGrantor;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.memory.internal.flow.Chunk;
import dev.tenon.memory.internal.flow.Output;
import dev.tenon.memory.internal.flow.Scan;
import dev.tenon.memory.internal.flow.Scannable;
import dev.tenon.memory.internal.flow.Shape;
import dev.tenon.memory.internal.flow.Step;
import dev.tenon.memory.internal.table.SlicedTable;
import dev.tenon.memory.internal.table.TableOutput;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** The threads and memory that an engine's joins share, and all that it has to end when it closes. Thread-safe. */
public final class Engine implements AutoCloseable {
    private final int threads;
    private final MachineProfile machine;
    private final Tuning tuning;
    private final MemoryBudget budget;
    private final BlockPool pool;
    private final Workers workers;
    private final Set<AutoCloseable> open = Collections.newSetFromMap(new IdentityHashMap<>());
    private boolean closed;

    public Engine(int threads, long memoryLimit, MachineProfile machine, Tuning tuning) {
        this.threads = threads;
        this.machine = machine;
        this.tuning = tuning;
        this.budget = new MemoryBudget(memoryLimit, MemoryGrantor.UNLIMITED);
        this.pool = new BlockPool(memoryLimit);
        this.workers = new Workers(threads, machine.cores());
    }

    public int threads() {
        return threads;
    }

    public MachineProfile machine() {
        return machine;
    }

    public Tuning tuning() {
        return tuning;
    }

    public MemoryBudget budget() {
        return budget;
    }

    public Signal signal() {
        return workers.signal();
    }

    public Plan explain(Query query) {
        requireOpen();
        try (Workspace workspace = workspace()) {
            return Execution.plan(Run.of(workspace, sizes(query), machine, () -> {}), query, tuning);
        }
    }

    /** Returns a run of the query that has not started. It holds nothing that the engine does not free. */
    public Execution execution(Query query) {
        return new Execution(run(sizes(query)), query, tuning);
    }

    /** Works on a started job until it has ended, and throws if it failed. */
    public void finish(Job job) {
        Workers.drive(job, signal(), () -> false);
        job.rethrow();
    }

    /** Collects a table. {@code fill} runs a job that writes to the output, which it asks the given function for. */
    public SlicedTable collect(Schema schema, Consumer<Function<Run, Output>> fill) {
        AtomicReference<@Nullable TableOutput> collected = new AtomicReference<>();
        fill.accept(run -> {
            TableOutput output =
                    new TableOutput(schema, workspace(), run.sizes().slabBytes());
            collected.set(output);
            return output;
        });
        TableOutput output = requireNonNull(collected.get());
        AutoCloseable free = output::free;
        track(free);
        return output.table(() -> forget(free));
    }

    public SlicedTable load(Scannable source) {
        return load(source, IntStream.range(0, source.schema().size()).boxed().toList(), source.schema());
    }

    private SlicedTable load(Scannable source, List<Integer> columns, Schema schema) {
        boolean small = source.estimatedRows() >= 0 && source.estimatedRows() <= tuning.smallJoinRows();
        return collect(schema, outputs -> {
            Run run = run(sizes(small || source.isConfined() ? 1 : affordableWorkers(), schema.size()));
            run.job().start(() -> copy(run, source.open(run.scanRequest(columns)), schema, outputs));
            finish(run.job());
        });
    }

    public PreparedTable prepare(Scannable source, List<String> keys) {
        NumberedCopy copy = new NumberedCopy(
                source.schema(), load(source, NumberedCopy.columnsOf(source), NumberedCopy.schemaOf(source)));
        PreparedSource prepared = null;
        try {
            Query query = PreparedSource.queryFor(copy, keys, tuning);
            PreparedSource building = new PreparedSource(copy, query, workspace(), this::forget);
            prepared = building;
            track(building);
            Run run = run(sizes(query));
            run.job().start(() -> building.build(run));
            finish(run.job());
            return building;
        } catch (RuntimeException | Error failure) {
            CloseHelper.closeAll(prepared, copy.rows());
            throw failure;
        }
    }

    /** Cancels running joins, frees the tables that this engine made, and stops its threads. */
    @Override
    public void close() {
        List<AutoCloseable> ending;
        synchronized (this) {
            if (closed) {
                return;
            }
            closed = true;
            ending = new ArrayList<>(open);
        }
        ending.addAll(List.of(workers, pool));
        CloseHelper.closeAll(ending);
    }

    public synchronized void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the engine is closed");
        }
    }

    Sizes sizes(int workerCount, int columns) {
        return Sizes.of(workerCount, budget.limit(), columns, tuning);
    }

    private Sizes sizes(Query query) {
        return sizes(
                Planner.staysOnCaller(query, tuning) ? 1 : affordableWorkers(),
                query.left().carried().size() + query.right().carried().size());
    }

    private int affordableWorkers() {
        return Sizes.affordableWorkers(threads, budget.limit());
    }

    private Workspace workspace() {
        return new Workspace(budget, pool);
    }

    private synchronized Run run(Sizes sizes) {
        requireOpen();
        Run run = Run.of(workspace(), sizes, machine, signal()::wake);
        Job job = run.job();
        if (sizes.workers() > 1) {
            job.own(workers.share(job));
        }
        AutoCloseable cancel = job::cancel;
        job.own(() -> forget(cancel));
        open.add(cancel);
        return run;
    }

    private static Phase copy(Run run, Scan scan, Schema schema, Function<Run, Output> outputs) {
        run.job().own(scan);
        Output output = run.job().own(outputs.apply(run));
        return new Phase(
                "load",
                worker -> {
                    Scan.Reader reader = scan.reader(worker);
                    Output.Writer writer = output.writer(worker);
                    Chunk chunk = run.chunk(Shape.of(schema));
                    return () -> {
                        Step step = reader.read(chunk);
                        if (step == Step.WORKED && chunk.size > 0) {
                            writer.write(chunk);
                        }
                        return step;
                    };
                },
                () -> {
                    output.commit();
                    return Phase.END;
                });
    }

    /** Has the engine close something when it closes, which may be now. */
    private void track(AutoCloseable resource) {
        synchronized (this) {
            if (!closed) {
                open.add(resource);
                return;
            }
        }
        CloseHelper.close(resource);
        requireOpen();
    }

    private synchronized void forget(AutoCloseable resource) {
        open.remove(resource);
    }
}
