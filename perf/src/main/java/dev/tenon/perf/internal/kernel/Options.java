package dev.tenon.perf.internal.kernel;

import dev.tenon.engine.Algorithm;
import dev.tenon.hashing.TableKind;
import picocli.CommandLine.Option;

/** How each workload is measured. */
final class Options {
    @Option(names = "--threads", paramLabel = "N", description = "Threads of each contender (default: 2).")
    int threads = 2;

    @Option(names = "--runs", paramLabel = "N", description = "Timed runs, of which the best counts (default: 3).")
    int runs = 3;

    @Option(
            names = "--algorithm",
            paramLabel = "NAME",
            description = "Force Tenon's algorithm: shared-table, shared-partitions, private-partitions or radix.")
    Algorithm algorithm = Algorithm.AUTO;

    @Option(names = "--table", paramLabel = "NAME", description = "Force Tenon's table: chained, cuckoo or bucketed.")
    TableKind table = TableKind.AUTO;

    @Option(names = "--no-peers", description = "Run Tenon alone, checked against the generator's result.")
    boolean noPeers;

    @Option(names = "--scale", paramLabel = "FRACTION", description = "Shrink the work and the warm-up, for tests.")
    double scale = 1;
}
