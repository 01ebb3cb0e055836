package dev.tenon.perf.internal.suite;

import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.memory.Table;
import dev.tenon.parquet.Parquet;
import dev.tenon.perf.internal.measure.Contender;
import dev.tenon.perf.internal.peer.DuckDb;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The tables of the everyday workloads at one scale. Each is generated, and loaded into the engine, when it is first needed. */
final class EverydayInputs {
    private final DataCache cache;
    private final double scale;
    private final JoinEngine owner;
    private final Map<String, Table> loaded = new HashMap<>();

    EverydayInputs(DataCache cache, double scale, JoinEngine owner) {
        this.cache = cache;
        this.scale = scale;
        this.owner = owner;
    }

    static Path file(DataCache cache, double scale, String table) {
        return cache.file("everyday", scale, table, path -> {
            // One thread writes the rows in the order in which they are generated.
            try (DuckDb generator = new DuckDb(1)) {
                generator.write(EverydayTables.query(table, scale), path);
            }
        });
    }

    List<Table> of(EverydayWorkload workload) {
        return workload.tables.stream()
                .map(name -> loaded.computeIfAbsent(
                        name, _ -> owner.load(Parquet.standard().read(file(cache, scale, name)))))
                .toList();
    }

    /** Returns the workload as an engine runs it. The answer is its number of rows. */
    Contender contender(EverydayWorkload workload, JoinEngine engine) {
        List<Table> inputs = of(workload);
        JoinMonitor monitor = new JoinMonitor();
        return new Contender(
                Suite.TENON, Suite.counting(() -> workload.run(engine, inputs, monitor)), monitor::statistics);
    }
}
