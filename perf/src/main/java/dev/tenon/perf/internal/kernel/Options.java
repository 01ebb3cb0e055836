package dev.tenon.perf.internal.kernel;

import dev.tenon.engine.Algorithm;
import dev.tenon.hashing.TableKind;
import picocli.CommandLine.Option;

/** How joins of the kernel's shapes are measured. */
public final class Options extends PeerOptions {
    @Option(
            names = "--algorithm",
            paramLabel = "NAME",
            description = "Force Tenon's algorithm: shared-table, shared-partitions, private-partitions, radix,"
                    + " hybrid, grace, simple or sort-merge.")
    Algorithm algorithm = Algorithm.AUTO;

    @Option(names = "--table", paramLabel = "NAME", description = "Force Tenon's table: chained, cuckoo or bucketed.")
    TableKind table = TableKind.AUTO;

    @Option(
            names = "--plans",
            description =
                    "Also force each algorithm that joins in memory, and compare the best with the planner's choice.")
    boolean plans;
}
