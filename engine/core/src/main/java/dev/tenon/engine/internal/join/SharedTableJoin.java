package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.hashing.internal.WordIndex;
import dev.tenon.memory.internal.flow.Step;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * The join without partitioning: all workers build one table, and then stream the probe side past it. Probe rows are
 * never copied, so it wins while the table fits the cache, when few keys take most probes, and when rows are wide.
 */
public final class SharedTableJoin {
    private SharedTableJoin() {}

    /** Joins stored rows with a feed, which it then closes, and emits those of them that the join type keeps. */
    public static Phase join(Scope scope, BuildSide build, Partitions rows, Feed probe, Supplier<Phase> then) {
        BiFunction<WordIndex, Runnable, Phase> probing = (table, free) -> probe(scope, build, table, probe, () -> {
            probe.close();
            free.run();
            return KeptRows.emit(scope, build.side(), rows, then);
        });
        return DenseBuild.attempt(
                scope,
                rows,
                index -> probing.apply(index, index::close),
                () -> SharedTable.build(scope.run(), scope.plan(), rows, table -> probing.apply(table, table::close)));
    }

    public static Phase probe(Scope scope, BuildSide build, WordIndex table, Feed probe, Supplier<Phase> then) {
        return new Phase(
                "probe",
                worker -> {
                    Feed.Reader reader = probe.reader(worker);
                    Matcher matcher = scope.results(worker).matcher(build);
                    return () -> {
                        if (matcher.isBusy()) {
                            matcher.step();
                            return Step.WORKED;
                        }
                        Step step = reader.read();
                        if (reader.rows().size() > 0) {
                            matcher.start(reader.rows(), table);
                        }
                        return step;
                    };
                },
                then);
    }
}
