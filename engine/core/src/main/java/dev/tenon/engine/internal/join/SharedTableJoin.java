package dev.tenon.engine.internal.join;

import dev.tenon.engine.internal.run.Phase;
import dev.tenon.memory.internal.flow.Step;

/**
 * The join without partitioning: all workers build one table, and then stream the probe side past it. Probe rows are
 * never copied, so it wins while the table fits the cache, when few keys take most probes, and when rows are wide.
 */
final class SharedTableJoin {
    private SharedTableJoin() {}

    static Phase start(Execution execution, ScanFeed build, ScanFeed probe) {
        Run run = execution.run();
        return SharedTable.build(
                run, run.workspace(), execution.plan(), build, built -> probe(execution, built, probe));
    }

    static Phase probe(Execution execution, SharedTable.Built built, ScanFeed probe) {
        return new Phase(
                "probe",
                worker -> {
                    ScanFeed.Reader reader = probe.reader(worker);
                    Matcher matcher = new Matcher(
                            execution.query(),
                            built.side(),
                            execution.results(worker),
                            execution.run().lookup());
                    return () -> {
                        if (matcher.isBusy()) {
                            matcher.step();
                            return Step.WORKED;
                        }
                        Step step = reader.read();
                        if (reader.rows.size() > 0) {
                            matcher.start(reader.rows, built.table());
                        }
                        return step;
                    };
                },
                () -> KeptRows.emit(execution, built.side().side(), built.rows(), () -> Phase.END));
    }
}
