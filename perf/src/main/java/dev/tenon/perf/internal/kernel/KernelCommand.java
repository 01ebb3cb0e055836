package dev.tenon.perf.internal.kernel;

import dev.tenon.perf.internal.measure.BenchmarkException;
import dev.tenon.perf.internal.measure.Figures;
import dev.tenon.perf.internal.measure.Labels;
import dev.tenon.perf.internal.peer.DuckDb;
import dev.tenon.perf.internal.peer.Yardstick;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code tenon-perf kernel}. */
@Command(
        name = "kernel",
        sortOptions = false,
        description = "Times joins of in-memory columns beside DuckDB and a join in C. A wrong result fails the run.")
public final class KernelCommand implements Runnable {
    private static final int MOST_THREADS = 1024;

    @Option(
            names = "--workload",
            split = ",",
            paramLabel = "NAME",
            description = "Any of small, medium, large, equal, zipf, dense, selective, duplicates, strings, composite,"
                    + " wide and tiny (default: all).")
    List<Workload> workloads = List.of(Workload.values());

    @Mixin
    Options options = new Options();

    @Option(names = "--explain", description = "Show the plan, phase times and counters of Tenon's best run.")
    boolean explain;

    @Option(names = "--json", description = "End with one JSON object a workload, a line each.")
    boolean json;

    @Spec
    @SuppressWarnings("NullAway.Init") // Set by picocli.
    CommandSpec spec;

    @Override
    public void run() {
        require(options.threads >= 1 && options.threads <= MOST_THREADS, "--threads must be 1 to " + MOST_THREADS);
        require(options.runs >= 1, "--runs must be at least 1");
        require(options.scale > 0 && options.scale <= 1, "--scale must be above 0 and at most 1");
        PrintWriter out = spec.commandLine().getOut();
        List<Outcome> outcomes = new ArrayList<>();
        try (Yardstick yardstick = yardstick()) {
            out.println(setting());
            out.println(Outcome.HEADING);
            for (Workload workload : workloads) {
                Outcome outcome = measure(workload, yardstick);
                outcomes.add(outcome);
                out.println(outcome.row());
                if (explain) {
                    out.println(outcome.details().explanation().indent(4));
                }
            }
        }
        if (json) {
            outcomes.forEach(outcome -> out.println(outcome.json().put("threads", options.threads)));
        }
    }

    private Outcome measure(Workload workload, @Nullable Yardstick yardstick) {
        try {
            return new Trial(workload, options).run(yardstick);
        } catch (BenchmarkException failure) {
            throw new BenchmarkException(Labels.of(workload), failure);
        }
    }

    private @Nullable Yardstick yardstick() {
        return options.noPeers || workloads.stream().noneMatch(Workload::isPlain)
                ? null
                : Yardstick.compile(options.threads, spec.commandLine().getErr()::println)
                        .orElse(null);
    }

    private String setting() {
        String versions = Figures.machineAndVersions();
        if (!options.noPeers) {
            try (DuckDb duckDb = new DuckDb(1)) {
                versions += "; DuckDB " + duckDb.version();
            }
        }
        return versions + "\nthreads: " + options.threads + ", best of " + options.runs
                + (options.scale < 1 ? ", scale " + options.scale : "");
    }

    private void require(boolean holds, String message) {
        if (!holds) {
            throw new ParameterException(spec.commandLine(), message);
        }
    }
}
