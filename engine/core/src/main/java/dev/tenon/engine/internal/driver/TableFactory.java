package dev.tenon.engine.internal.driver;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.DistributedTable;
import dev.tenon.engine.PreparedTable;
import dev.tenon.engine.internal.bind.Binder;
import dev.tenon.engine.internal.bind.JoinSpec;
import dev.tenon.engine.internal.context.MemoryPlan;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.JoinOptions;
import dev.tenon.engine.internal.partition.SplitTable;
import dev.tenon.engine.internal.plan.AlgorithmChooser;
import dev.tenon.engine.internal.plan.FilterNode;
import dev.tenon.engine.internal.plan.ScanNode;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.engine.internal.stored.DistributedSource;
import dev.tenon.engine.internal.stored.NumberedCopy;
import dev.tenon.engine.internal.stored.PreparedSource;
import dev.tenon.engine.internal.stored.SpoolOutput;
import dev.tenon.engine.internal.stored.SpooledSource;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.table.SlicedTable;
import dev.tenon.memory.internal.table.TableOutput;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** Makes the tables that outlive their runs, and frees those that are still open when the engine closes. Thread-safe. */
public final class TableFactory {
    private final Engine engine;
    private final Set<AutoCloseable> open = Collections.newSetFromMap(new IdentityHashMap<>());
    private boolean closed;

    TableFactory(Engine engine) {
        this.engine = engine;
    }

    /** Collects a table. {@code fill} runs a job that writes to the output, which it asks the given function for. */
    public SlicedTable collect(Schema schema, Consumer<Function<TaskContext, Output>> fill) {
        AtomicReference<@Nullable TableOutput> collected = new AtomicReference<>();
        fill.accept(task -> {
            TableOutput output =
                    new TableOutput(schema, engine.memory(), task.memoryPlan().slabBytes());
            collected.set(output);
            return output;
        });
        TableOutput output = requireNonNull(collected.get());
        return open(output, true);
    }

    /** Copies a source that can be read only once. Nobody closes the copy: it is freed when it is dropped, or with the engine. */
    public Scannable spool(Scannable source) {
        AtomicReference<@Nullable SpoolOutput> spooled = new AtomicReference<>();
        // What stays in memory must leave enough for the joins that follow.
        long keptBytes = engine.spillSpace().cap().limit() == 0
                ? Long.MAX_VALUE
                : (engine.budget().available() - 3 * MemoryPlan.MIN_WORKER_BYTES / 2) / 3;
        engine.runOver(
                source,
                task -> copy(
                        task, source.open(task.scanRequest(allColumns(source), false)), source.schema(), false, _ -> {
                            SpoolOutput output = new SpoolOutput(
                                    task, source.schema(), engine.memory(), keptBytes, engine.spillSpace());
                            spooled.set(output);
                            return output;
                        }));
        SpoolOutput output = requireNonNull(spooled.get());
        SlicedTable kept = open(output.kept(), false);
        if (!output.hasSpilled()) {
            return kept;
        }
        SpooledSource copy = output.source(source.name(), kept);
        watch(copy, "copy", copy.closer(), false);
        return copy;
    }

    public SlicedTable load(Scannable source) {
        return load(source, allColumns(source), source.schema());
    }

    public PreparedTable prepare(Scannable source, List<String> keys) {
        NumberedCopy copy = new NumberedCopy(
                source.schema(), load(source, NumberedCopy.columnsOf(source), NumberedCopy.schemaOf(source)));
        PreparedSource prepared = null;
        try {
            BoundJoin join = selfJoin(JoinSpec.of(copy, copy, keys), PreparedSource.storedValues(copy));
            prepared = new PreparedSource(
                    copy,
                    keyless(copy, join.right().keys()),
                    join,
                    engine.memory(),
                    engine.machine().cores());
            prepared.onClose(watch(prepared, "prepared table", prepared.closer(), true));
            PreparedSource table = prepared;
            engine.runOver(
                    copy,
                    task -> table.build(
                            task, AlgorithmChooser.choose(task, table.builtFor(), task.memoryPlan(), Tuning.DEFAULT)));
            return prepared;
        } catch (RuntimeException | Error failure) {
            CloseHelper.closeAll(prepared, copy.rows());
            throw failure;
        }
    }

    /** Tables that have the same {@code rule} must be given split tables that route alike, and the same seed. */
    public DistributedTable distribute(Scannable source, List<String> keys, Object rule, SplitTable split, long seed) {
        boolean keyed = !(split instanceof SplitTable.RoundRobin);
        if (keyed == keys.isEmpty()) {
            throw new InvalidJoinException(
                    keyed ? "a hash or range distribution needs a key" : "a round-robin distribution takes no keys");
        }
        BoundJoin join = selfJoin(
                JoinSpec.of(source, source, keys.isEmpty() ? List.of("(0)") : keys)
                        .withOptions(JoinOptions.DEFAULT.withSeed(seed)),
                DistributedSource.storedValues(source));
        if (split instanceof SplitTable.Ranges && !join.keyFormat().isIdentity()) {
            throw new InvalidJoinException(
                    "a range distribution needs one key that is stored as an integer; distribute by hash");
        }
        long[] fragmentRows = new long[split.fanOut()];
        Schema schema = DistributedSource.storedSchema(source);
        SlicedTable whole = collect(
                schema,
                outputs -> engine.runOver(
                        source,
                        task -> DistributedSource.distribute(
                                task, join, split, task.job().own(outputs.apply(task)), fragmentRows)));
        return new DistributedSource(source.schema(), whole, fragmentRows, rule, keyed ? join : null);
    }

    void close() {
        List<AutoCloseable> ending;
        synchronized (this) {
            closed = true;
            ending = List.copyOf(open);
        }
        CloseHelper.closeAll(ending);
    }

    private SlicedTable load(Scannable source, List<Integer> columns, Schema schema) {
        return collect(
                schema,
                outputs -> engine.runOver(
                        source,
                        task -> copy(task, source.open(task.scanRequest(columns, false)), schema, true, outputs)));
    }

    private static Phase copy(
            TaskContext task, Scan scan, Schema schema, boolean keepsOrder, Function<TaskContext, Output> outputs) {
        task.job().own(scan);
        Output output = task.job().own(outputs.apply(task));
        return new Phase(
                "load",
                worker -> {
                    Scan.Reader reader = scan.reader(worker);
                    Output.Writer writer = output.writer(worker);
                    Chunk chunk = task.chunk(PhysicalType.of(schema));
                    return () -> {
                        Step step = reader.read(chunk);
                        if (step == Step.WORKED && chunk.size > 0) {
                            if (keepsOrder && reader.morsel() != Scan.Reader.UNORDERED) {
                                output.startMorsel(worker, reader.morsel());
                            }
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

    /** Copies the rows that have a null in a key. */
    private NumberedCopy keyless(NumberedCopy copy, List<Expr> keys) {
        Optional<Expr> anyNull = keys.stream()
                .filter(Expr::nullable)
                .<Expr>map(key -> new Expr.Call(Operator.IS_NULL, Type.BOOLEAN, List.of(key.on(Side.LEFT))))
                .reduce((one, other) -> new Expr.Call(Operator.OR, Type.BOOLEAN, List.of(one, other)));
        return new NumberedCopy(
                copy.schema(),
                anyNull.isEmpty()
                        ? new SlicedTable(copy.rows().schema(), List.of(), () -> {})
                        : load(engine.sourceOf(FilterNode.over(new ScanNode(copy.rows()), List.of(anyNull.get())))));
    }

    /** A stored table has its keys and rows in the form of one side of a join with itself. */
    private BoundJoin selfJoin(JoinSpec spec, List<Expr> stored) {
        return engine.planner().plan(new Binder(spec).projection(stored)).join();
    }

    private static List<Integer> allColumns(Scannable source) {
        return IntStream.range(0, source.schema().size()).boxed().toList();
    }

    private SlicedTable open(TableOutput output, boolean callerCloses) {
        AutoCloseable free = output::free;
        AtomicReference<Runnable> onClose = new AtomicReference<>(() -> {});
        SlicedTable table = output.table(() -> requireNonNull(onClose.get()).run());
        onClose.set(watch(table, "table", free, callerCloses));
        return table;
    }

    /** Frees a table with the engine, or once its handle is dropped. Returns what to run if it is closed before that. */
    private Runnable watch(Object handle, String kind, AutoCloseable free, boolean callerCloses) {
        track(free);
        Runnable unwatch = LeakDetector.watch(engine.engineThreads(), handle, kind, () -> {
            boolean wasOpen = forget(free);
            CloseHelper.close(free);
            return wasOpen && callerCloses;
        });
        return () -> {
            forget(free);
            unwatch.run();
        };
    }

    /** Has a table closed with the engine, which may be now. */
    private void track(AutoCloseable table) {
        synchronized (this) {
            if (!closed) {
                open.add(table);
                return;
            }
        }
        CloseHelper.close(table);
        engine.requireOpen();
    }

    private synchronized boolean forget(AutoCloseable table) {
        return open.remove(table) && !closed;
    }
}
