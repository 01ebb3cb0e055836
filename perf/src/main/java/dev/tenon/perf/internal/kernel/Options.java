package dev.tenon.perf.internal.kernel;

import dev.tenon.engine.Algorithm;
import dev.tenon.hashing.TableKind;
import dev.tenon.perf.internal.measure.RaceOptions;
import dev.tenon.perf.internal.peer.DuckDb;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How joins of the kernel's shapes are measured. */
public final class Options {
    @Mixin
    public RaceOptions race = new RaceOptions();

    @Option(
            names = "--algorithm",
            paramLabel = "NAME",
            description = "Force Tenon's algorithm: shared-table, shared-partitions, private-partitions, radix,"
                    + " hybrid, grace, simple or sort-merge.")
    Algorithm algorithm = Algorithm.AUTO;

    @Option(names = "--table", paramLabel = "NAME", description = "Force Tenon's table: chained, cuckoo or bucketed.")
    TableKind table = TableKind.AUTO;

    @Option(names = "--no-peers", description = "Run Tenon alone, checked against the generator's result.")
    public boolean noPeers;

    @Option(names = "--explain", description = "Show the plan, phase times and counters of Tenon's best run.")
    public boolean explain;

    /** Describes the machine, the contenders' versions and the race. */
    public String setting() {
        if (noPeers) {
            return race.setting("");
        }
        try (DuckDb duckDb = new DuckDb(1)) {
            return race.setting("; DuckDB " + duckDb.version());
        }
    }
}
