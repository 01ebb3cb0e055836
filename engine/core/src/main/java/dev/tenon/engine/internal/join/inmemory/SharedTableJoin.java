package dev.tenon.engine.internal.join.inmemory;

import dev.tenon.engine.internal.operator.BuildSide;
import dev.tenon.engine.internal.operator.JoinOutput;
import dev.tenon.engine.internal.operator.JoinProbe;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.hashing.internal.JoinIndex;
import dev.tenon.memory.internal.scan.Step;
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
        return SharedTable.fastest(
                context,
                rows,
                table -> probe(context, build, table.ways(), probe, () -> {
                    probe.close();
                    table.free().run();
                    return BuildRowScan.emit(context, build.side(), rows, then);
                }));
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
                    JoinOutput output = context.output(worker);
                    JoinProbe byWords = output.joinProbe(build);
                    return new Phase.Task() {
                        private JoinProbe current = byWords;

                        @Override
                        public Step step() {
                            if (current.isBusy()) {
                                current.step();
                                return Step.WORKED;
                            }
                            Step step = reader.read();
                            if (reader.rows().size() > 0) {
                                current = start(reader.rows());
                            }
                            return step;
                        }

                        private JoinProbe start(KeyedRows batch) {
                            JoinProbe byCodes = output.startOnCodes(build, table, batch);
                            if (byCodes != null) {
                                return byCodes;
                            }
                            byWords.start(batch, table);
                            return byWords;
                        }
                    };
                },
                then);
    }
}
