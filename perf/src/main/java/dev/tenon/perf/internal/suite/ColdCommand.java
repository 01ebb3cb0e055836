package dev.tenon.perf.internal.suite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tenon.engine.JoinEngine;
import dev.tenon.memory.internal.text.Json;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.perf.internal.kernel.Generator;
import dev.tenon.perf.internal.kernel.TenonJoins;
import dev.tenon.perf.internal.kernel.Workload;
import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.BenchmarkException;
import dev.tenon.perf.internal.measure.Contender;
import dev.tenon.perf.internal.measure.Figures;
import dev.tenon.perf.internal.measure.InterleavedRunner;
import dev.tenon.perf.internal.measure.PerfCommand;
import dev.tenon.perf.internal.measure.RunnerOptions;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code tenon-perf cold}. It starts itself again for each figure, in a JVM with the same flags. */
@Command(
        name = "cold",
        sortOptions = false,
        description =
                "Times the first run of each everyday join in a fresh JVM, and kernel workloads after all of those.")
public final class ColdCommand extends PerfCommand {
    private static final String ROW = "%-12s %9s %9s %9s";
    private static final double WARM_UP_SECONDS = 2;

    @Option(names = "--workload", split = ",", paramLabel = "NAME", description = "Of everyday's (default: all).")
    List<EverydayWorkload> shapes = List.of(EverydayWorkload.values());

    @Option(
            names = "--kernel",
            split = ",",
            paramLabel = "NAME",
            description = "Of the kernel's (default: medium,strings).")
    List<Workload> kernels = List.of(Workload.MEDIUM, Workload.STRINGS);

    /** What a child does. It prints its times, a line each. */
    enum Child {
        FIRST_RUN,
        KERNEL_ALONE,
        KERNEL_AFTERWARDS
    }

    @Option(names = "--child", hidden = true)
    @Nullable
    Child child;

    @Mixin
    DataCache cache = new DataCache();

    @Mixin
    RunnerOptions runner = new RunnerOptions();

    @Override
    public void run() {
        runner.validate(spec);
        if (child != null) {
            runAs(child);
            return;
        }
        shapes.forEach(shape -> shape.tables.forEach(table -> EverydayInputs.file(cache, runner.scale, table)));
        out().println(runner.setting(""));
        out().println(ROW.formatted("workload", "first s", "warm s", "ratio"));
        List<Json> lines = new ArrayList<>();
        for (EverydayWorkload shape : shapes) {
            List<Double> times = start(Child.FIRST_RUN, List.of(shape));
            lines.add(report(Spelling.of(shape), "first_s", times.getFirst(), "warm_s", times.getLast()));
        }
        out().println(ROW.formatted("workload", "after s", "alone s", "ratio"));
        List<Double> alone = start(Child.KERNEL_ALONE, shapes);
        List<Double> afterwards = start(Child.KERNEL_AFTERWARDS, shapes);
        for (int i = 0; i < kernels.size(); i++) {
            lines.add(report(Spelling.of(kernels.get(i)), "after_s", afterwards.get(i), "alone_s", alone.get(i)));
        }
        if (runner.json) {
            lines.forEach(out()::println);
        }
    }

    private Json report(String workload, String name, double seconds, String baseName, double baseSeconds) {
        out().println(ROW.formatted(
                workload,
                Figures.seconds(seconds),
                Figures.seconds(baseSeconds),
                Figures.ratio(seconds / baseSeconds)));
        return new Json().put("workload", workload).putMeasured(name, seconds).putMeasured(baseName, baseSeconds);
    }

    private List<Double> start(Child role, List<EverydayWorkload> chosen) {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of(
                "-cp",
                System.getProperty("java.class.path"),
                spec.root().userObject().getClass().getName(),
                spec.name()));
        command.addAll(List.of(
                "--child=" + role, "--threads=" + runner.threads, "--runs=" + runner.runs, "--scale=" + runner.scale));
        chosen.forEach(shape -> command.add("--workload=" + Spelling.of(shape)));
        kernels.forEach(kernel -> command.add("--kernel=" + Spelling.of(kernel)));
        if (cache.root != null) {
            command.add("--data=" + cache.root);
        }
        try {
            Process process = new ProcessBuilder(command)
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
            if (process.onExit().join().exitValue() != 0) {
                throw new BenchmarkException("a fresh JVM failed: " + printed.strip());
            }
            return printed.lines().map(Double::valueOf).toList();
        } catch (IOException failure) {
            throw new BenchmarkException("starting a JVM", failure);
        }
    }

    private void runAs(Child role) {
        try (JoinEngine engine = JoinEngine.builder().threads(runner.threads).build()) {
            EverydayInputs inputs = new EverydayInputs(cache, runner.scale, engine);
            for (EverydayWorkload shape : role == Child.KERNEL_ALONE ? List.<EverydayWorkload>of() : shapes) {
                Contender contender = inputs.contender(shape, engine);
                long startNs = System.nanoTime();
                Answer answer = contender.run().get();
                double first = (System.nanoTime() - startNs) / 1e9;
                if (role == Child.FIRST_RUN) {
                    out().println(first + "\n" + warmSeconds(contender, answer));
                } else {
                    contender.run().get().require(answer, contender.name());
                }
            }
        }
        for (Workload kernel : role == Child.FIRST_RUN ? List.<Workload>of() : kernels) {
            Generator generator = kernel.generator(runner.scale);
            try (Arena arena = Arena.ofShared();
                    JoinEngine engine =
                            JoinEngine.builder().threads(runner.threads).build()) {
                out().println(warmSeconds(
                        new TenonJoins(engine, generator.generate(arena), join -> join).totals(), generator.totals()));
            }
        }
    }

    private double warmSeconds(Contender contender, Answer expected) {
        InterleavedRunner laps = new InterleavedRunner(runner.runs, 1, WARM_UP_SECONDS * runner.scale);
        return requireNonNull(laps.run(List.of(contender), expected).get(contender.name()))
                .seconds();
    }
}
