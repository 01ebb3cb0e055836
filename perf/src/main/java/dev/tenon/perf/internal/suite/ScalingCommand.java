package dev.tenon.perf.internal.suite;

import dev.tenon.engine.JoinEngine;
import dev.tenon.memory.MachineProfile;
import dev.tenon.memory.internal.text.Json;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.perf.internal.kernel.Generator;
import dev.tenon.perf.internal.kernel.Inputs;
import dev.tenon.perf.internal.kernel.TenonJoins;
import dev.tenon.perf.internal.kernel.Workload;
import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.Contender;
import dev.tenon.perf.internal.measure.Figures;
import dev.tenon.perf.internal.measure.InterleavedRunner;
import dev.tenon.perf.internal.measure.Parallelism;
import dev.tenon.perf.internal.measure.PerfCommand;
import dev.tenon.perf.internal.measure.Resources;
import dev.tenon.perf.internal.measure.RunnerOptions;
import dev.tenon.perf.internal.measure.Timing;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** {@code tenon-perf scaling}. */
@Command(
        name = "scaling",
        sortOptions = false,
        description =
                "Times workloads on more and more threads, with their serial share and the imbalance between workers.")
public final class ScalingCommand extends PerfCommand {
    private static final int OVERSUBSCRIBED = 64;
    private static final double WARM_UP_SECONDS = 3;
    private static final String ROW = "%-12s %7s %9s %9s %9s %9s";

    @Option(
            names = "--workload",
            split = ",",
            paramLabel = "NAME",
            description = "Any of the kernel's, or else of everyday's (default: large).")
    List<String> workloads = List.of("large");

    @Option(
            names = "--counts",
            split = ",",
            paramLabel = "N",
            description = "Threads (default: the powers of two up to the cores, the cores, and 64).")
    List<Integer> counts = usualCounts();

    @Option(names = "--pin", description = "Bind the engine's threads to CPUs.")
    boolean pin;

    @Mixin
    DataCache cache = new DataCache();

    @Mixin
    RunnerOptions runner = new RunnerOptions();

    public static List<Integer> usualCounts() {
        int cores = MachineProfile.detect().cores();
        return Stream.concat(
                        Stream.iterate(1, count -> count < cores, count -> 2 * count), Stream.of(cores, OVERSUBSCRIBED))
                .distinct()
                .sorted()
                .toList();
    }

    @Override
    public void run() {
        runner.validate(spec);
        RunnerOptions.require(
                spec,
                counts.stream().allMatch(count -> count >= 1 && count <= RunnerOptions.MAX_THREADS),
                "--counts must be 1 to " + RunnerOptions.MAX_THREADS);
        List<Runnable> trials = new ArrayList<>();
        List<Json> lines = new ArrayList<>();
        for (String name : workloads) {
            trials.add(find(Workload.values(), name)
                    .<Runnable>map(kernel -> () -> measure(kernel, lines))
                    .or(() -> find(EverydayWorkload.values(), name).map(shape -> () -> measure(shape, lines)))
                    .orElseThrow(() -> new ParameterException(
                            spec.commandLine(), Messages.quote(name) + " is no workload of kernel or of everyday")));
        }
        out().println(Figures.machineAndVersions() + "\nbest of " + runner.runs);
        out().println(ROW.formatted("workload", "threads", "seconds", "speed-up", "serial", "imbalance"));
        trials.forEach(Runnable::run);
        if (runner.json) {
            lines.forEach(out()::println);
        }
    }

    private static <E extends Enum<E>> Optional<E> find(E[] workloads, String name) {
        return Stream.of(workloads)
                .filter(workload -> Spelling.of(workload).equals(name))
                .findFirst();
    }

    private void measure(Workload workload, List<Json> lines) {
        Generator generator = workload.generator(runner.scale);
        try (Arena arena = Arena.ofShared()) {
            Inputs inputs = generator.generate(arena);
            measure(
                    Spelling.of(workload),
                    engine -> new TenonJoins(engine, inputs, join -> join).totals(),
                    generator.totals(),
                    lines);
        }
    }

    private void measure(EverydayWorkload workload, List<Json> lines) {
        try (JoinEngine owner = JoinEngine.builder().build()) {
            EverydayInputs inputs = new EverydayInputs(cache, runner.scale, owner);
            Answer expected = inputs.contender(workload, owner).run().get();
            measure(Spelling.of(workload), engine -> inputs.contender(workload, engine), expected, lines);
        }
    }

    private void measure(
            String workload, Function<JoinEngine, Contender> contender, Answer expected, List<Json> lines) {
        try (Resources resources = new Resources()) {
            List<Contender> contenders = counts.stream()
                    .distinct()
                    .map(count -> contender
                            .apply(resources.own(JoinEngine.builder()
                                    .threads(count)
                                    .pinThreads(pin)
                                    .build()))
                            .named(count.toString()))
                    .toList();
            Map<String, Timing> best =
                    new InterleavedRunner(runner.runs, 1, WARM_UP_SECONDS * runner.scale).run(contenders, expected);
            double first = best.values().iterator().next().seconds();
            best.forEach((threads, timing) -> lines.add(report(workload, Integer.parseInt(threads), timing, first)));
        }
    }

    /** One worker shares nothing, and more workers than cores count their waits for a core as work, so neither has the two shares. */
    private Json report(String workload, int threads, Timing timing, double firstSeconds) {
        Parallelism times = timing.details().orElseThrow().parallelism();
        boolean isTelling = threads > 1 && threads <= MachineProfile.detect().cores();
        double serial = isTelling ? times.serialShare((long) (timing.seconds() * 1e9)) : Double.NaN;
        double imbalance = isTelling ? times.imbalance() : Double.NaN;
        double speedUp = firstSeconds / timing.seconds();
        out().println(ROW.formatted(
                workload,
                threads,
                Figures.seconds(timing.seconds()),
                Figures.ratio(speedUp),
                percent(serial),
                percent(imbalance)));
        return new Json()
                .put("workload", workload)
                .put("threads", threads)
                .putMeasured("tenon_s", timing.seconds())
                .putMeasured("speedup", speedUp)
                .putMeasured("serial_share", serial)
                .putMeasured("imbalance", imbalance);
    }

    private static String percent(double share) {
        return Double.isNaN(share) ? "-" : Figures.percent(share, 2);
    }
}
