package dev.tenon.engine.internal.plan;

import dev.tenon.engine.Goal;
import dev.tenon.engine.internal.context.Counter;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.KeyStatistics;
import dev.tenon.engine.internal.operator.ScanOperator;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.hashing.internal.KeyEncoder;
import dev.tenon.memory.DataException;
import dev.tenon.memory.MemoryLimitException;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.Step;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Draws the planner's samples of an input, on the calling thread. */
public final class KeySampler {
    private static final int MAX_KEYS = 4096;
    private static final int MAX_ROWS = 1024;

    /** So many rows that pass tell a selectivity to about a fifth. */
    private static final int ENOUGH_PASSED = 25;

    private static final int MANY_ROWS_PER_KEY = 6;

    /** So many pairs are compared sooner than their keys are sampled. */
    private static final int FEW_PAIRS = 100_000;

    private KeySampler() {}

    public static KeyStatistics sample(TaskContext parent, BoundJoin join, Side side) {
        return sample(parent, join.input(side), KeyStatistics.NONE, (task, scan) -> {
            try (ScanOperator rows = new ScanOperator(task, join, side, scan, null)) {
                return KeyStatistics.of(words(rows.reader(0), MAX_KEYS, batch -> batch.words));
            }
        });
    }

    /**
     * Tells whether a join on keys and a range had better sort each key's rows than compare all their pairs. That is so unless one
     * side is known to have few rows for each key, or the join is to give rows early or to use a table that is built already.
     */
    public static boolean repeatsKeys(TaskContext parent, BoundJoin join) {
        Goal goal = join.options().goal();
        boolean ofStreams =
                join.inputs().stream().allMatch(input -> input.source().estimatedRows() < 0);
        if (goal == Goal.FIRST_ROWS
                || (ofStreams && goal == Goal.AUTO && join.semantics().emitsEarly())
                || join.prepared() != null) {
            return false;
        }
        return (join.allPairs() < 0 || join.allPairs() > FEW_PAIRS)
                && Stream.of(Side.values())
                        .noneMatch(side ->
                                join.options().isUnique(side) || rowsPerKey(parent, join, side) < MANY_ROWS_PER_KEY);
    }

    /** Returns how many rows the key of a typical row has, or NaN if there is no sample. */
    private static double rowsPerKey(TaskContext parent, BoundJoin join, Side side) {
        return sample(parent, join.input(side), Double.NaN, (task, scan) -> {
            try (ScanOperator rows = new ScanOperator(task, join, side, scan, null)) {
                long[] words = words(rows.reader(0), MAX_KEYS, batch -> batch.words);
                // Equal neighbours show a sorted input, whose first rows say nothing of how often a key comes back.
                long[] runs = IntStream.range(0, words.length)
                        .filter(i -> i == 0 || words[i] != words[i - 1])
                        .mapToLong(i -> words[i])
                        .toArray();
                double rowsRead = (double) task.metrics().get(side.pick(Counter.LEFT_ROWS, Counter.RIGHT_ROWS));
                double scale = Math.max((double) join.input(side).source().estimatedRows() / rowsRead, 1);
                return (equalPairs(words) + (scale - 1) * equalPairs(runs)) / words.length + 1;
            }
        });
    }

    /** Counts each pair in both orders. */
    private static double equalPairs(long[] words) {
        Arrays.sort(words);
        double pairs = 0;
        for (int i = 1, first = 0; i < words.length; i++) {
            first = words[i] == words[first] ? first : i;
            pairs += 2.0 * (i - first);
        }
        return pairs;
    }

    /** Returns the share of a source's rows that meet some conditions. It is never 0, and is 1 if there is no sample. */
    static double selectivity(TaskContext parent, Scannable source, List<Expr> conditions) {
        BoundJoin.Input input = JoinPlanner.scan(
                        source, Demand.of(List.of(), false, List.of()).after(conditions), -1)
                .input();
        return sample(parent, input, 1.0, (task, scan) -> {
            try (ScanOperator rows = ScanOperator.withoutKeys(task, input, scan)) {
                long passed = 0;
                while (passed < ENOUGH_PASSED
                        && task.metrics().get(Counter.LEFT_ROWS) < MAX_KEYS
                        && rows.reader(0).read() == Step.WORKED) {
                    passed += rows.reader(0).rows().size();
                }
                return ((double) passed + 0.5) / ((double) task.metrics().get(Counter.LEFT_ROWS) + 0.5);
            }
        });
    }

    /** Returns about how many distinct values a column of a source has, by how often those of a sample repeat. */
    static double distinctValues(TaskContext parent, Scannable source, Expr.Input column) {
        double rows = (double) source.estimatedRows();
        BoundJoin.Input input = JoinPlanner.scan(source, Demand.of(List.of(column), false, List.of()), -1)
                .input();
        return sample(parent, input, rows, (task, scan) -> {
            try (ScanOperator values = ScanOperator.withoutKeys(task, input, scan)) {
                KeyEncoder encoder = new KeyEncoder(
                        ColumnFilter.formatOf(column.type()), task.memoryPlan().chunkRows());
                long[] words =
                        words(values.reader(0), MAX_ROWS, batch -> encoder.encode(batch.columns.vectors, batch.size()));
                return words.length >= rows
                        ? (double) Arrays.stream(words).distinct().count()
                        : Math.min(rows, KeyStatistics.distinctValues(words));
            }
        });
    }

    private static <R> R sample(
            TaskContext parent, BoundJoin.Input input, R otherwise, BiFunction<TaskContext, Scan, R> read) {
        try (MemoryContext memory = parent.memory().child()) {
            TaskContext task = TaskContext.onCaller(
                    memory,
                    parent.memoryPlan().alone(),
                    parent.machine(),
                    parent.job().threads());
            Scan scan = input.source().openSample(task.scanRequest(input.scannedColumns(), false));
            return scan == null ? otherwise : read.apply(task, scan);
        } catch (MemoryLimitException _) {
            // Other runs have the memory. A plan can do without its sample, and the run waits for its turn.
            return otherwise;
        } catch (DataException faulty) {
            // The run itself meets the fault, and reports it from its true place.
            return otherwise;
        }
    }

    private static long[] words(KeyedRowSource.Reader reader, int most, Function<KeyedRows, long[]> wordsOf) {
        long[] words = new long[most];
        int count = 0;
        while (count < most && reader.read() == Step.WORKED) {
            int taken = Math.min(reader.rows().size(), most - count);
            System.arraycopy(wordsOf.apply(reader.rows()), 0, words, count, taken);
            count += taken;
        }
        return Arrays.copyOf(words, count);
    }
}
