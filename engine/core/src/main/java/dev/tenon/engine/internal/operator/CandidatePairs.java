package dev.tenon.engine.internal.operator;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Filter;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A batch of pairs that one worker has found: each a row of a probe batch, and the address of a stored build row. It tests
 * them and reports them to the {@link JoinOutput}, and each time gathers only the columns that are needed.
 */
public final class CandidatePairs {
    /** In place of an address: the probe row has no match, and is to be padded. */
    public static final long NO_ROW = 0;

    public final int[] probeRows;
    public final long[] buildRows;
    public int size;

    private final JoinOutput output;
    private final BoundJoin join;
    private final Side build;
    private final RowLayout layout;
    private final Columns emitted;
    private final int[] unmatched;

    /** Reads as a row of zeros and empty strings, so that gathering needs no branch for an unmatched row. */
    private final long blankRow;

    public CandidatePairs(TaskContext task, BoundJoin join, Side build, JoinOutput output) {
        int capacity = task.memoryPlan().chunkRows();
        this.probeRows = new int[capacity];
        this.buildRows = task.longs();
        this.unmatched = new int[capacity];
        this.output = output;
        this.join = join;
        this.build = build;
        this.layout = join.layout(build, true);
        this.emitted = new Columns(
                Stream.concat(join.filters().stream(), join.outputs().stream()).toList());

        Block blank = task.memory().allocate(layout.fixedBytes() + 2L * Long.BYTES, "the rows in flight");
        Raw.zero(blank.address(), blank.size());
        // The byte before an empty string may be touched.
        this.blankRow = blank.address() + Long.BYTES;
    }

    /** Returns what drops the pairs that fail some conditions. It takes the probe batch. */
    public Consumer<Chunk> test(List<Expr> conditions) {
        Filter filter = new Filter(conditions, output.environment);
        Columns tested = new Columns(conditions);
        return probe -> {
            if (!filter.isEmpty()) {
                tested.gather(probe, false);
                filter.apply(tested.chunk);
                size = tested.chunk.size;
                for (int i = 0; i < size; i++) {
                    probeRows[i] = probeRows[filter.origin(i)];
                    buildRows[i] = buildRows[filter.origin(i)];
                }
            }
            output.hasMatched |= size > 0;
        };
    }

    public void emit(Chunk probe) {
        emitted.gather(probe, false);
        output.joined.size = size;
        output.emitPairs();
    }

    /** Emits pairs whose probe rows ascend, and of which some may have {@link #NO_ROW}. It uses them up. */
    public void emitPadded(Chunk probe, boolean hasEachRowOnce) {
        int missing = hasUnmatched() ? blankUnmatched() : 0;

        emitted.gather(probe, hasEachRowOnce);
        output.joined.size = size;
        output.pad(build, unmatched, missing);
        output.emitPairs();
    }

    private boolean hasUnmatched() {
        long signs = 0;
        for (int i = 0; i < size; i++) {
            signs |= buildRows[i] - 1;
        }
        return signs < 0;
    }

    /** Lists the pairs without a build row, gives them the blank one, and returns how many there are. */
    private int blankUnmatched() {
        int count = 0;
        for (int i = 0; i < size; i++) {
            unmatched[count] = i;
            count += (int) ((buildRows[i] - 1) >>> 63);
        }
        for (int i = 0; i < count; i++) {
            buildRows[unmatched[i]] = blankRow;
        }
        return count;
    }

    /** The carried values that some expressions read. */
    private final class Columns {
        final Chunk chunk;
        private final BySide<int[]> places;

        /** Keeps the JIT from dropping loads that only warm the cache. */
        @SuppressWarnings("UnusedVariable")
        private long touched;

        Columns(List<Expr> exprs) {
            this.places = BySide.of(side -> {
                Set<Expr> read = new HashSet<>();
                BoundJoin.collect(exprs, side, true, read);
                // An operand that is guarded is not parsed ahead, yet is taken from its vector if it is carried.
                List<Expr> carried = join.input(side).carried();
                return IntStream.range(0, carried.size())
                        .filter(place -> read.contains(carried.get(place))
                                || (!(carried.get(place) instanceof Expr.Input)
                                        && exprs.stream().anyMatch(expr -> expr.contains(carried.get(place)))))
                        .toArray();
            });
            this.chunk = new Chunk(
                    Stream.of(Side.values())
                            .flatMap(side ->
                                    IntStream.of(places.get(side)).mapToObj(place -> output.vectors(side)[place]))
                            .toArray(Vector[]::new),
                    probeRows.length);
        }

        void gather(Chunk probe, boolean isWholeBatch) {
            for (int place : places.get(build.other())) {
                output.vectors(build.other())[place].takeOver(
                        probe.vectors[place], isWholeBatch ? null : probeRows, size);
            }
            for (int place : places.get(build)) {
                Vector into = output.vectors(build)[place];
                layout.read(place, buildRows, size, into);
                // Whatever reads the strings next has branches, and would meet their misses one by one.
                touched = into.physicalType == PhysicalType.BYTES
                        ? Raw.touchEnds(into.values(), into.lengths(), size)
                        : 0;
            }
            chunk.size = size;
        }
    }
}
