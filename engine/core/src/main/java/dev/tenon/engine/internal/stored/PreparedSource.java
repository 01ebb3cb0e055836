package dev.tenon.engine.internal.stored;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.Lookup;
import dev.tenon.engine.PreparedTable;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.BuildSide;
import dev.tenon.engine.internal.operator.PhysicalJoin;
import dev.tenon.engine.internal.operator.ScanOperator;
import dev.tenon.engine.internal.partition.InMemoryMethod;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.partition.PartitionPhases;
import dev.tenon.engine.internal.scheduler.Job;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.hashing.internal.JoinIndex;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.offheap.BlockPool;
import dev.tenon.memory.internal.offheap.Lifetime;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/**
 * A source's rows, stored as a build side, with an index on them. Joins that can use the index and lookups only read it, so any
 * number can at once; other joins scan the rows. Closing waits for no one: the last reader to finish frees the memory.
 */
public final class PreparedSource implements PreparedTable, BoundJoin.Prepared {
    private final NumberedCopy copy;

    /** The rows with a null in a key, which no index holds. */
    private final NumberedCopy keyless;

    private final BoundJoin join;
    private final MemoryContext tableMemory;
    private final Lifetime lifetime;
    private final List<LookupStripe> stripes;
    private final AtomicInteger lookups = new AtomicInteger();
    private volatile @Nullable PreparedRows built;
    private volatile Runnable onClose = () -> {};

    /** Takes over the memory context and the copies. It frees the whole one as soon as it has stored its rows. */
    public PreparedSource(
            NumberedCopy copy, NumberedCopy keyless, BoundJoin join, MemoryContext tableMemory, int cores) {
        this.copy = copy;
        this.keyless = keyless;
        this.join = join;
        this.tableMemory = tableMemory;
        this.lifetime = new Lifetime(() -> CloseHelper.closeAll(tableMemory, copy.rows(), keyless.rows()));
        this.stripes = Stream.generate(() -> new LookupStripe(lifetime, tableMemory))
                .limit(2L * cores)
                .toList();
    }

    static IllegalStateException closed() {
        return new IllegalStateException("the prepared table is closed");
    }

    /** Returns what a build row holds: its number, and every column. */
    public static List<Expr> storedValues(NumberedCopy table) {
        List<Expr> values =
                new ArrayList<>(table.numbersRows() ? List.of(Expr.Input.rowNumber(Side.RIGHT)) : List.of());
        values.addAll(Expr.Input.allOf(Side.RIGHT, table.schema()));
        return values;
    }

    /** Returns the phases that build the table, in the memory that outlives the run. */
    public Phase build(TaskContext task, PhysicalJoin plan) {
        hold(task.job());
        TaskContext lasting = new TaskContext(
                task.job(),
                tableMemory,
                task.metrics(),
                task.memoryPlan().withSlabsUpTo(BlockPool.HUGE_PAGE_BYTES),
                task.machine(),
                task.currencies());

        KeyedRowSource input = ScanOperator.open(task, join, Side.RIGHT, false, null);
        PartitionPhases storing =
                new PartitionPhases(lasting, input, join.layout(Side.RIGHT, true), "build", _ -> true);
        return storing.partition(InMemoryMethod.SHARED_TABLE, join.seed(), rows -> {
            input.close();
            copy.rows().close();
            return PreparedIndexBuilder.build(task, lasting, plan, rows, index -> {
                built = new PreparedRows(join.right(), PreparedRows.pagesOf(rows), index, input.hasHashed());
                return Phase.END;
            });
        });
    }

    /** Returns this table as the build side of a join. */
    public BuildSide sideOf(BoundJoin probing) {
        return BuildSide.of(join, Side.RIGHT, requireNonNull(built).hashed()).yielding(probing.emitsPairs(), true);
    }

    public JoinIndex lendTo(Job job) {
        hold(job);
        return requireNonNull(built).index();
    }

    @Override
    public Lookup lookup(String... columns) {
        LookupStripe stripe = stripes.get(Math.floorMod(lookups.getAndIncrement(), stripes.size()));
        return new PreparedLookup(this, requireNonNull(built), join.keyFormat(), stripe, List.of(columns));
    }

    @Override
    public BoundJoin builtFor() {
        return join;
    }

    @Override
    public Schema schema() {
        return copy.schema();
    }

    @Override
    public String name() {
        return copy.name();
    }

    @Override
    public long estimatedRows() {
        return copy.estimatedRows();
    }

    @Override
    public boolean numbersRows() {
        return copy.numbersRows();
    }

    @Override
    public Scan open(ScanRequest request) {
        return new PreparedScan(requireNonNull(built), keyless, lifetime, request);
    }

    @Override
    public void close() {
        onClose.run();
        CloseHelper.close(closer());
    }

    public void onClose(Runnable action) {
        onClose = action;
    }

    /** Returns what frees the table without referring to it. */
    public AutoCloseable closer() {
        List<Lifetime> all = Stream.concat(stripes.stream().map(stripe -> stripe.lifetime), Stream.of(lifetime))
                .toList();
        return () -> all.forEach(Lifetime::end);
    }

    private void hold(Job job) {
        if (!lifetime.enter()) {
            throw closed();
        }
        job.own(lifetime::leave);
    }
}
