package dev.tenon.engine.internal.join.inmemory;

import dev.tenon.engine.internal.context.Seeds;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.operator.JoinRuntime;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.StoredRowPass;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.hashing.TableKind;
import dev.tenon.hashing.internal.DenseIndex;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.function.Supplier;

/** Tries to put stored rows in a {@link DenseIndex}. The keys' range, and then a count, decide whether that works. */
final class DenseIndexBuilder {
    private final JoinRuntime runtime;
    private final TaskContext task;
    private final Partitions rows;
    private final long total;
    private final long salt;
    private final Function<DenseIndex, Phase> built;
    private final Supplier<Phase> otherwise;
    private final LongAccumulator least = new LongAccumulator(Math::min, Long.MAX_VALUE);
    private final LongAccumulator greatest = new LongAccumulator(Math::max, Long.MIN_VALUE);
    private volatile boolean sparse;

    private interface Action {
        void accept(long[] words, long[] values, int count);
    }

    private DenseIndexBuilder(
            OperatorContext context, Partitions rows, Function<DenseIndex, Phase> built, Supplier<Phase> otherwise) {
        this.runtime = context.runtime();
        this.task = context.task();
        this.rows = rows;
        this.total = rows.totalRows();
        this.salt = Seeds.TABLE.of(context.join().seed());
        this.built = built;
        this.otherwise = otherwise;
    }

    static Phase attempt(
            OperatorContext context, Partitions rows, Function<DenseIndex, Phase> built, Supplier<Phase> otherwise) {
        if (context.join().options().hashing().table() != TableKind.AUTO
                || context.plan().expectsDuplicates()) {
            return otherwise.get();
        }
        DenseIndexBuilder build = new DenseIndexBuilder(context, rows, built, otherwise);
        return build.eachBatch("measure keys", build::measure, build::fill);
    }

    /** Keys that are not dense nearly always show it in the first batch, which ends the phase. */
    private void measure(long[] words, long[] values, int count) {
        long low = Long.MAX_VALUE;
        long high = Long.MIN_VALUE;
        for (int i = 0; i < count; i++) {
            low = Math.min(low, words[i]);
            high = Math.max(high, words[i]);
        }
        least.accumulate(low);
        greatest.accumulate(high);
        if (!DenseIndex.suits(low, high, total)) {
            sparse = true;
        }
    }

    private Phase fill() {
        if (sparse || !DenseIndex.suits(least.get(), greatest.get(), total)) {
            return otherwise.get();
        }
        DenseIndex index = new DenseIndex(task.memory(), least.get(), greatest.get(), salt);
        return Phase.inPieces(
                "clear table", index::clear, () -> eachBatch("fill table", index::insert, () -> check(index)));
    }

    private Phase check(DenseIndex index) {
        LongAdder occupied = new LongAdder();
        return Phase.inPieces(
                "check table",
                piece -> {
                    long count = index.occupied(piece);
                    occupied.add(Math.max(count, 0));
                    return count >= 0;
                },
                () -> {
                    if (occupied.sum() == total) {
                        runtime.noteDenseKeys();
                        return built.apply(index);
                    }
                    index.close();
                    return otherwise.get();
                });
    }

    private Phase eachBatch(String name, Action action, Supplier<Phase> then) {
        return StoredRowPass.of(
                name,
                task,
                rows,
                reading -> {
                    long[] words = reading.longs();
                    long[] values = reading.longs();
                    return reader -> {
                        int count = reader.readEntries(words, values);
                        if (count > 0) {
                            action.accept(words, values, count);
                        }
                        return count;
                    };
                },
                () -> sparse,
                then);
    }
}
