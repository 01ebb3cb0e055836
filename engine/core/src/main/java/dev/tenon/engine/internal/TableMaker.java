package dev.tenon.engine.internal;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.DistributedTable;
import dev.tenon.engine.PreparedTable;
import dev.tenon.engine.internal.join.DistributedSource;
import dev.tenon.engine.internal.join.NumberedCopy;
import dev.tenon.engine.internal.join.PreparedSource;
import dev.tenon.engine.internal.join.Run;
import dev.tenon.engine.internal.plan.Query;
import dev.tenon.engine.internal.rows.SplitTable;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.flow.Chunk;
import dev.tenon.memory.internal.flow.Output;
import dev.tenon.memory.internal.flow.Scan;
import dev.tenon.memory.internal.flow.Scannable;
import dev.tenon.memory.internal.flow.Shape;
import dev.tenon.memory.internal.flow.Step;
import dev.tenon.memory.internal.table.SlicedTable;
import dev.tenon.memory.internal.table.TableOutput;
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

/** Makes the tables that outlive their runs, and frees those that are still open when the engine closes. Thread-safe. */
public final class TableMaker {
    private final Engine engine;
    private final Set<AutoCloseable> open = Collections.newSetFromMap(new IdentityHashMap<>());
    private boolean closed;

    TableMaker(Engine engine) {
        this.engine = engine;
    }

    /** Collects a table. {@code fill} runs a job that writes to the output, which it asks the given function for. */
    public SlicedTable collect(Schema schema, Consumer<Function<Run, Output>> fill) {
        AtomicReference<@Nullable TableOutput> collected = new AtomicReference<>();
        fill.accept(run -> {
            TableOutput output =
                    new TableOutput(schema, engine.workspace(), run.sizes().slabBytes());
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

    public PreparedTable prepare(Scannable source, List<String> keys) {
        NumberedCopy copy = new NumberedCopy(
                source.schema(), load(source, NumberedCopy.columnsOf(source), NumberedCopy.schemaOf(source)));
        PreparedSource prepared = null;
        try {
            prepared = new PreparedSource(
                    copy, PreparedSource.queryFor(copy, keys, engine.tuning()), engine.workspace(), this::forget);
            track(prepared);
            engine.runOver(copy, prepared::build);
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
        Query query = DistributedSource.queryFor(source, keys, seed, engine.tuning());
        if (split instanceof SplitTable.Ranges && !query.keyFormat().isIdentity()) {
            throw new InvalidJoinException(
                    "a range distribution needs one key that is stored as an integer; distribute by hash");
        }
        long[] fragmentRows = new long[split.fanOut()];
        SlicedTable whole = collect(
                source.schema(),
                outputs -> engine.runOver(
                        source,
                        run -> DistributedSource.distribute(
                                run, query, split, run.job().own(outputs.apply(run)), fragmentRows)));
        return new DistributedSource(whole, fragmentRows, rule, keyed ? query : null);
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
                        source, run -> copy(run, source.open(run.scanRequest(columns, false)), schema, outputs)));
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

    private synchronized void forget(AutoCloseable table) {
        open.remove(table);
    }
}
