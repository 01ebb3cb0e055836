package dev.tenon.engine.internal.operator;

import static java.util.Objects.requireNonNull;

import dev.tenon.accelerator.internal.Accelerator;
import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Filter;
import dev.tenon.engine.internal.expr.Program;
import dev.tenon.engine.internal.expr.Selector;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.TextCheck;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.scheduler.PerWorker;
import dev.tenon.hashing.HashFunction;
import dev.tenon.hashing.internal.KeyEncoder;
import dev.tenon.hashing.internal.KeyFilter;
import dev.tenon.hashing.internal.KeyFormat;
import dev.tenon.hashing.internal.ProbeState;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import java.io.Reader;
import java.time.Duration;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One side's rows on their way into a join. For each batch it
 *
 * <pre>
 * tests the side's conditions, and the runtime filter once the other side has given one, on the columns that each needs
 * computes the keys, sets aside the rows with a null in one, and encodes the others' keys as words
 * loads and parses the other columns of the rows that are left
 * </pre>
 */
public final class ScanOperator implements KeyedRowSource {
    /** The rows that have passed the scan's filters, and the time from its first batch to its last. */
    public record Totals(long rows, Duration time) {}

    static final KeyFormat NO_KEYS = new KeyFormat(List.of(), false, HashFunction.XXH3, 0, -1);

    private final TaskContext task;
    private final BoundJoin.Input input;
    private final KeyFormat keyFormat;
    private final boolean preservesUnmatched;
    private final List<Expr> scanned;
    private final Scan scan;
    private final @Nullable IntFunction<JoinOutput> outputs;
    private final PerWorker<KeyReader> readers;
    private final List<TextCheck> textChecks;
    private final LongAdder passed = new LongAdder();
    private final AtomicLong unorderedRows = new AtomicLong();
    private volatile long startNs;
    private volatile long endNs;
    private @Nullable KeyFilter keyFilter;
    private @Nullable KeyRanges ranges;
    private boolean dropsNullKeys;
    private boolean closed;

    /** A row with a null key can match nothing, so it goes straight to the {@code outputs}, if there are any. */
    public ScanOperator(
            TaskContext task, BoundJoin join, Side side, Scan scan, @Nullable IntFunction<JoinOutput> outputs) {
        this(task, join.input(side), join.keyFormat(), scan, join.preservesUnmatched(side) ? outputs : null);
    }

    private ScanOperator(
            TaskContext task,
            BoundJoin.Input input,
            KeyFormat keyFormat,
            Scan scan,
            @Nullable IntFunction<JoinOutput> outputs) {
        this.task = task;
        this.input = input;
        this.keyFormat = keyFormat;
        this.preservesUnmatched = outputs != null;
        this.dropsNullKeys = !keyFormat.nullsEqual();
        this.scanned = input.scanned();
        this.scan = scan;
        this.textChecks = input.textUses().stream()
                .map(use -> new TextCheck(use, task.metrics()::warn))
                .toList();
        this.outputs = outputs;
        this.readers = task.perWorker(KeyReader::new);
        Accelerator.expect(input.source().estimatedRows());
    }

    /** Opens a side's source. The job closes it, unless someone does so sooner. */
    public static ScanOperator open(
            TaskContext task, BoundJoin join, Side side, boolean live, @Nullable IntFunction<JoinOutput> outputs) {
        BoundJoin.Input input = join.input(side);
        boolean inOrder =
                side == Side.LEFT && join.index() != null && join.index().keptOrder() != null;
        Scan scan = input.source().open(request(task, input, live).withInOrder(inOrder));
        return task.job().own(new ScanOperator(task, join, side, scan, outputs));
    }

    /** Opens an input that is no side of a join. */
    public static ScanOperator open(TaskContext task, BoundJoin.Input input, KeyFormat format) {
        return task.job()
                .own(new ScanOperator(task, input, format, input.source().open(request(task, input, false)), null));
    }

    /** Reads an input that has no keys from a scan that the caller has opened. */
    public static ScanOperator withoutKeys(TaskContext task, BoundJoin.Input input, Scan scan) {
        return new ScanOperator(task, input, NO_KEYS, scan, null);
    }

    public static ScanRequest request(TaskContext task, BoundJoin.Input input, boolean live) {
        return task.scanRequest(input.scannedColumns(), input.wanted(), live);
    }

    /** Makes this scan pass rows with null keys on, with the word of a zero or an empty string. */
    public ScanOperator keepingNullKeys() {
        dropsNullKeys = false;
        return this;
    }

    /** Drops the rows that fail the filter from now on. Called between phases, for a side whose unmatched rows do not matter. */
    public void filterBy(KeyFilter filter) {
        assert !preservesUnmatched;
        keyFilter = filter;
    }

    /** Has the ranges of the keys published once all rows have been read. Called before the first is. */
    void reportRanges(@Nullable KeyRanges wanted) {
        ranges = wanted;
    }

    @Override
    public Reader reader(int worker) {
        return readers.get(worker);
    }

    @Override
    public boolean hasHashed() {
        return readers.all().stream().anyMatch(reader -> reader.encoder.hasHashed());
    }

    Totals totals() {
        return new Totals(
                passed.sum(), Duration.ofNanos(startNs == 0 ? 0 : (endNs == 0 ? System.nanoTime() : endNs) - startNs));
    }

    synchronized double progress() {
        return closed ? 1 : scan.progress();
    }

    @Override
    public synchronized void close() {
        if (!closed) {
            closed = true;
            if (ranges != null
                    && readers.all().size() == task.memoryPlan().workers()
                    && readers.all().stream().allMatch(reader -> reader.done)) {
                ranges.publish();
            }
            scan.close();
        }
    }

    /** Expressions, the places in the batch of the columns that they read, and the checks of text that become due with those. */
    private final class Evaluation {
        final Vector[] values;
        final Program program;
        private final ScanBatch batch;
        final int[] places;
        private final TextCheck[] checks;
        private final Vector[] checked;

        Evaluation(List<Expr> exprs, ScanBatch batch, Program.Environment environment, Set<Expr> readBefore) {
            Set<Expr> columns = new LinkedHashSet<>();
            BoundJoin.collect(exprs, input.side(), false, columns);
            this.batch = batch;
            this.program = new Program(environment);
            this.values = program.add(exprs).vectors;
            this.places = IntStream.range(0, scanned.size())
                    .filter(place -> columns.contains(scanned.get(place)))
                    .toArray();
            columns.removeAll(readBefore);
            readBefore.addAll(columns);
            this.checks = textChecks.stream()
                    .filter(check -> columns.contains(check.column()))
                    .toArray(TextCheck[]::new);
            this.checked = Stream.of(checks)
                    .map(check -> environment.inputs().get(check.column()))
                    .toArray(Vector[]::new);
        }

        void run() {
            batch.load(places);
            for (int check = 0; check < checks.length; check++) {
                checks[check].observe(checked[check], batch.chunk.size);
            }
            program.run(batch.chunk.size);
        }
    }

    private final class KeyReader implements Reader {
        private final int worker;
        private final ScanBatch batch;
        private final ScanConditions conditions;
        private final BitSet keyedAndCarried = new BitSet();
        private final Evaluation keys;
        private final Evaluation carried;
        private final KeyEncoder encoder;
        private final KeyedRows rows;
        private final int[] passing;
        private final FilterBypass bypass = new FilterBypass();
        private @Nullable ProbeState filterState;
        private boolean done;

        KeyReader(int worker) {
            Map<Expr, Vector> inputs = new HashMap<>();
            Set<Expr> read = new HashSet<>();
            this.worker = worker;
            startNs = startNs == 0 ? System.nanoTime() : startNs;
            this.batch = new ScanBatch(
                    scan.reader(worker),
                    task.chunk(scanned, inputs),
                    scanned.contains(Expr.Input.position(input.side())) ? unorderedRows : null);
            Program.Environment environment = task.environment(inputs, batch::locate);
            int capacity = batch.chunk.capacity;
            this.passing = new int[capacity];
            Set<Expr> lasting = new HashSet<>();
            BoundJoin.collect(input.keys(), input.side(), false, lasting);
            BoundJoin.collect(input.carried(), input.side(), false, lasting);
            IntStream.range(0, scanned.size())
                    .filter(place -> lasting.contains(scanned.get(place)))
                    .forEach(keyedAndCarried::set);
            this.conditions = new ScanConditions(batch, keyedAndCarried, passing);
            for (Expr condition : Filter.stages(input.filters())) {
                Evaluation columns =
                        new Evaluation(condition.columns().map(Expr.class::cast).toList(), batch, environment, read);
                Selector selector = columns.program.addCondition(condition);
                conditions.add(
                        into -> {
                            columns.run();
                            return selector.select(null, batch.chunk.size, into);
                        },
                        columns.places,
                        condition.canFail(),
                        _ -> {});
            }
            this.keys = new Evaluation(input.keys(), batch, environment, read);
            // A key that is carried too is computed once.
            for (int key = 0; key < keys.values.length; key++) {
                inputs.put(input.keys().get(key), keys.values[key]);
            }
            this.carried = new Evaluation(input.carried(), batch, environment, read);
            this.rows = new KeyedRows(new Chunk(carried.values, capacity), new long[0]);
            rows.columns.upcoming = batch.chunk.upcoming;
            task.memory().reserve((KeyEncoder.BYTES_PER_ROW + 2L * Integer.BYTES) * capacity, "the rows in flight");
            this.encoder = new KeyEncoder(keyFormat, capacity);
            encoder.useCodes(task.memory(), task.memoryPlan().memoBytes());
        }

        @Override
        public KeyedRows rows() {
            return rows;
        }

        @Override
        public long morsel() {
            return batch.morsel();
        }

        @Override
        public Step read() {
            rows.columns.size = 0;
            Step step = done ? Step.DONE : batch.advance();
            if (step == Step.DONE && !done) {
                done = true;
                endNs = System.nanoTime();
            }
            if (step != Step.WORKED || batch.chunk.size == 0) {
                return step;
            }
            task.metrics().add(input.side().pick(Counter.LEFT_ROWS, Counter.RIGHT_ROWS), batch.chunk.size);
            if (keyFilter != null && filterState == null) {
                addKeyFilter(keyFilter);
            }
            conditions.apply();
            keys.run();
            if (dropsNullKeys) {
                dropNullKeys();
            }
            if (ranges != null) {
                ranges.observe(worker, keys.values, batch.chunk.size);
            }
            if (keys.values.length > 0) {
                rows.words = encoder.encode(keys.values, batch.chunk.size);
                rows.key = dropsNullKeys && keys.values.length == 1 ? keys.values[0] : null;
            }

            carried.run();
            passed.add(batch.chunk.size);
            rows.columns.size = batch.chunk.size;
            return Step.WORKED;
        }

        private void dropNullKeys() {
            int kept = batch.chunk.size;
            boolean listed = false;
            for (Vector key : keys.values) {
                if (key.hasNulls) {
                    kept = keepNotNull(key.nulls, kept, listed);
                    listed = true;
                }
            }
            if (kept == batch.chunk.size) {
                return;
            }
            if (preservesUnmatched) {
                carried.run();
                rows.columns.size = batch.chunk.size;
                requireNonNull(outputs).apply(worker).finishAllBut(input.side(), rows.columns, passing, kept);
            }
            batch.retain(passing, kept, keyedAndCarried);
            keys.run();
        }

        private int keepNotNull(boolean[] nulls, int count, boolean listed) {
            int kept = 0;
            for (int i = 0; i < count; i++) {
                int row = listed ? passing[i] : i;
                passing[kept] = row;
                kept += nulls[row] ? 0 : 1;
            }
            return kept;
        }

        private void addKeyFilter(KeyFilter filter) {
            ProbeState state = task.probeState();
            filterState = state;
            state.upcoming = batch.chunk.upcoming;
            conditions.add(
                    into -> {
                        int tested = batch.chunk.size;
                        if (bypass.skipsBatch()) {
                            return tested;
                        }
                        keys.run();
                        int kept = filter.test(encoder.encode(keys.values, tested), tested, state);
                        bypass.record(tested, kept);
                        System.arraycopy(state.rows, 0, into, 0, kept);
                        return kept;
                    },
                    keys.places,
                    input.keys().stream().anyMatch(Expr::canFail),
                    dropped -> task.metrics().add(Counter.ROWS_FILTERED, dropped));
        }
    }
}
