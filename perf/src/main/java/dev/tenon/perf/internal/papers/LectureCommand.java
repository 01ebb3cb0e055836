package dev.tenon.perf.internal.papers;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.JoinEngine;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.internal.text.Json;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.perf.internal.kernel.Generator;
import dev.tenon.perf.internal.kernel.Inputs;
import dev.tenon.perf.internal.kernel.TenonJoins;
import dev.tenon.perf.internal.kernel.Workload;
import dev.tenon.perf.internal.measure.Contender;
import dev.tenon.perf.internal.measure.Figures;
import dev.tenon.perf.internal.measure.InterleavedRunner;
import dev.tenon.perf.internal.measure.PerfCommand;
import dev.tenon.perf.internal.measure.Resources;
import dev.tenon.perf.internal.measure.RunnerOptions;
import dev.tenon.perf.internal.measure.Timing;
import dev.tenon.perf.internal.plot.PlotOption;
import dev.tenon.perf.internal.suite.ScalingCommand;
import java.io.PrintWriter;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code tenon-perf papers lecture}: the comparison of partitionings in CMU's lecture on parallel hash joins. */
@Command(
        name = "lecture",
        sortOptions = false,
        description = "Times four partitionings with three tables by phase, and varies radix bits, passes and threads.")
public final class LectureCommand extends PerfCommand {
    private static final String ROW = "%-8s %-30s %8s %10s %8s %8s";
    private static final List<int[]> PASSES = List.of(
            new int[] {4},
            new int[] {6},
            new int[] {8},
            new int[] {10},
            new int[] {12},
            new int[] {14},
            new int[] {5, 5},
            new int[] {7, 7},
            new int[] {4, 4, 4});

    @Mixin
    RunnerOptions runner = new RunnerOptions();

    @Mixin
    PlotOption plot = new PlotOption();

    private final List<Json> lines = new ArrayList<>();
    private final Map<String, List<Double>> bars = new LinkedHashMap<>();

    @Override
    public void run() {
        runner.validate(spec);
        plot.validate(spec);
        PrintWriter out = out();
        out.println(runner.setting(""));
        out.println("A partitioned join builds its tables while it probes, so both count as probing.");
        out.println(ROW.formatted("keys", "plan", "total s", "partition", "build", "probe"));
        measure("uniform", Workload.LARGE, true, out);
        measure("zipf", Workload.ZIPF, false, out);
        plot.writeBars("Seconds for each plan", List.of("partition", "build", "probe"), bars);
        if (runner.json) {
            lines.forEach(out::println);
        }
    }

    private void measure(String keys, Workload workload, boolean varies, PrintWriter out) {
        Generator generator = workload.generator(runner.scale);
        try (Arena arena = Arena.ofShared();
                Resources resources = new Resources()) {
            Inputs inputs = generator.generate(arena);
            JoinEngine engine =
                    resources.own(JoinEngine.builder().threads(runner.threads).build());
            List<Contender> contenders = new ArrayList<>();
            for (Algorithm algorithm : TenonJoins.IN_MEMORY) {
                for (TableKind table : EnumSet.complementOf(EnumSet.of(TableKind.AUTO))) {
                    contenders.add(new TenonJoins(
                                    engine,
                                    inputs,
                                    join -> join.algorithm(algorithm).table(table))
                            .totals()
                            .named(Spelling.of(algorithm) + ", " + Spelling.of(table)));
                }
            }
            if (varies) {
                PASSES.forEach(bits -> contenders.add(new TenonJoins(engine, inputs, join -> join.radixBits(bits))
                        .totals()
                        .named("radix, bits " + Arrays.toString(bits))));
                for (int threads : ScalingCommand.usualCounts()) {
                    JoinEngine own =
                            resources.own(JoinEngine.builder().threads(threads).build());
                    contenders.add(new TenonJoins(own, inputs, join -> join.algorithm(Algorithm.RADIX))
                            .totals()
                            .named("radix, threads " + threads));
                }
            }
            new InterleavedRunner(runner.runs, 1, 0)
                    .run(contenders, generator.totals())
                    .forEach((plan, timing) -> report(keys, plan, timing, out));
        }
    }

    private void report(String keys, String plan, Timing timing, PrintWriter out) {
        double build = seconds(timing, "store build|measure keys|.* table");
        double probe = seconds(timing, "probe|join partitions");
        double partition = seconds(timing, ".*") - build - probe;
        out.println(ROW.formatted(
                keys,
                plan,
                Figures.decimals(timing.seconds(), 3),
                Figures.decimals(Math.abs(partition), 3),
                Figures.decimals(build, 3),
                Figures.decimals(probe, 3)));
        bars.put(keys + ": " + plan, List.of(Math.abs(partition), build, probe));
        lines.add(new Json()
                .put("keys", keys)
                .put("plan", plan)
                .putMeasured("tenon_s", timing.seconds())
                .putMeasured("partition_s", partition)
                .putMeasured("build_s", build)
                .putMeasured("probe_s", probe));
    }

    private static double seconds(Timing timing, String phases) {
        return timing.details().orElseThrow().phases().entrySet().stream()
                        .filter(phase -> phase.getKey().matches(phases))
                        .mapToLong(phase -> phase.getValue().toNanos())
                        .asDoubleStream()
                        .sum()
                / 1e9;
    }
}
