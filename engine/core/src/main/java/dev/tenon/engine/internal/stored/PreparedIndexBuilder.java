package dev.tenon.engine.internal.stored;

import dev.tenon.engine.internal.context.Seeds;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.join.inmemory.SharedTable;
import dev.tenon.engine.internal.operator.PhysicalJoin;
import dev.tenon.engine.internal.partition.StoredRowPass;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.hashing.internal.CompactIndex;
import dev.tenon.hashing.internal.JoinIndex;
import dev.tenon.hashing.internal.ProbeState;
import java.util.function.Function;
import java.util.function.Supplier;

/** Indexes a prepared table's rows compactly if their keys prove distinct, and else with a join's usual table. */
final class PreparedIndexBuilder {
    private interface Action {
        void accept(long[] words, long[] addresses, int count, ProbeState state);
    }

    private final TaskContext task;
    private final Partitions rows;
    private final CompactIndex index;

    private PreparedIndexBuilder(TaskContext task, Partitions rows, CompactIndex index) {
        this.task = task;
        this.rows = rows;
        this.index = index;
    }

    /** The index lies in the memory of {@code lasting}, and the buffers in that of {@code task}. */
    static Phase build(
            TaskContext task,
            TaskContext lasting,
            PhysicalJoin plan,
            Partitions rows,
            Function<JoinIndex, Phase> then) {
        Supplier<Phase> usual = () -> SharedTable.build(lasting, plan, rows, then::apply);
        if (plan.expectsDuplicates() || !CompactIndex.canHold(rows.totalRows())) {
            return usual.get();
        }
        CompactIndex index = new CompactIndex(
                lasting.memory(),
                rows.totalRows(),
                rows.layout().isPair(),
                Seeds.TABLE.of(plan.join().seed()));
        PreparedIndexBuilder builder = new PreparedIndexBuilder(task, rows, index);
        return Phase.inPieces(
                "clear table",
                index::clear,
                () -> builder.eachBatch(
                        "build table",
                        index::insert,
                        () -> builder.eachBatch("check table", index::verify, () -> {
                            if (!index.hasFailed()) {
                                return then.apply(index);
                            }
                            index.close();
                            return usual.get();
                        })));
    }

    private Phase eachBatch(String name, Action action, Supplier<Phase> then) {
        return StoredRowPass.of(
                name,
                task,
                rows,
                reading -> {
                    ProbeState state = reading.probeState();
                    long[] addresses = reading.longs();
                    long[] words = reading.longs();
                    return reader -> {
                        int count = reader.next(addresses);
                        RowLayout.readWords(addresses, count, words);
                        action.accept(words, addresses, count, state);
                        return count;
                    };
                },
                index::hasFailed,
                then);
    }
}
