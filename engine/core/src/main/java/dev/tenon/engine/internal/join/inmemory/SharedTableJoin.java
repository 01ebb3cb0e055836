package dev.tenon.engine.internal.join.inmemory;

import dev.tenon.engine.internal.operator.BuildSide;
import dev.tenon.engine.internal.operator.JoinProbe;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.hashing.internal.JoinIndex;
import dev.tenon.hashing.internal.RowTableReader;
import dev.tenon.memory.internal.scan.Step;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * The join without partitioning: all workers build one table, and then stream the probe side past it. Probe rows are
 * never copied, so it wins while the table fits the cache, when few keys take most probes, and when rows are wide.
 */
public final class SharedTableJoin {
    private SharedTableJoin() {}

    /**
     * Joins stored build rows with the probe side, which it then closes. Last it emits the build rows that the join
     * type preserves.
     */
    public static Phase join(
            OperatorContext context, BuildSide build, Partitions rows, KeyedRowSource probe, Supplier<Phase> then) {
        BiFunction<Supplier<JoinIndex>, Runnable, Phase> probing =
                (table, free) -> probe(context, build, table, probe, () -> {
                    probe.close();
                    free.run();
                    return BuildRowScan.emit(context, build.side(), rows, then);
                });
        return DenseIndexBuilder.attempt(
                context,
                rows,
                index -> probing.apply(() -> index, index::close),
                () -> RowTableBuilder.attempt(
                        context,
                        rows,
                        table -> probing.apply(
                                () -> new RowTableReader(
                                        table,
                                        context.task().memory(),
                                        context.task().memoryPlan().chunkRows()),
                                table::close),
                        () -> SharedTable.build(
                                context.task(),
                                context.plan(),
                                rows,
                                table -> probing.apply(() -> table, table::close))));
    }

    public static Phase probe(
            OperatorContext context, BuildSide build, JoinIndex table, KeyedRowSource probe, Supplier<Phase> then) {
        return probe(context, build, () -> table, probe, then);
    }

    /** Each worker asks {@code tables} for its own way into the table. */
    private static Phase probe(
            OperatorContext context,
            BuildSide build,
            Supplier<JoinIndex> tables,
            KeyedRowSource probe,
            Supplier<Phase> then) {
        return new Phase(
                "probe",
                worker -> {
                    JoinIndex table = tables.get();
                    KeyedRowSource.Reader reader = probe.reader(worker);
                    JoinProbe joinProbe = context.output(worker).joinProbe(build);
                    return () -> {
                        if (joinProbe.isBusy()) {
                            joinProbe.step();
                            return Step.WORKED;
                        }
                        Step step = reader.read();
                        if (reader.rows().size() > 0) {
                            joinProbe.start(reader.rows(), table);
                        }
                        return step;
                    };
                },
                then);
    }
}
