package dev.tenon.perf.internal.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.memory.internal.text.Json;
import dev.tenon.perf.internal.measure.BenchmarkException;
import dev.tenon.perf.internal.measure.Figures;
import dev.tenon.perf.internal.measure.PerfCommand;
import dev.tenon.perf.internal.measure.RunnerOptions;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code tenon-perf flags}. */
@Command(
        name = "flags",
        sortOptions = false,
        description = "Times a kernel workload in JVMs with Tenon's flags and with none, in turn.")
public final class FlagsCommand extends PerfCommand {
    private static final Pattern TENON_FLAG = Pattern.compile(
            "--(enable-native-access|sun-misc-unsafe|add-exports).*|-D(sun.misc.unsafe|tenon.chronicle).*|-XX:Tier.*");
    private static final Pattern SECONDS = Pattern.compile("\"tenon_s\": ?([-+.\\dE]+)");

    @Option(names = "--workload", paramLabel = "NAME", description = "One of the kernel's (default: large).")
    String workload = "large";

    @Option(names = "--jvms", paramLabel = "N", description = "JVMs of each kind (default: 2).")
    int jvms = 2;

    @Mixin
    RunnerOptions options = new RunnerOptions();

    @Override
    public void run() {
        options.validate(spec);
        RunnerOptions.require(spec, jvms >= 1, "--jvms must be at least 1");
        List<String> flagged = ManagementFactory.getRuntimeMXBean().getInputArguments();
        List<String> plain = flagged.stream()
                .filter(flag -> !TENON_FLAG.matcher(flag).matches())
                .toList();
        double with = Double.MAX_VALUE;
        double without = Double.MAX_VALUE;
        for (int round = 0; round < jvms; round++) {
            with = Math.min(with, seconds(flagged));
            without = Math.min(without, seconds(plain));
        }
        out().println(options.setting(""));
        out().println(workload + ": " + Figures.seconds(with) + " s with the flags, " + Figures.seconds(without)
                + " s without, ratio " + Figures.ratio(without / with));
        if (options.json) {
            out().println(new Json()
                    .put("workload", workload)
                    .put("tenon_s", with)
                    .put("no_flags_s", without));
        }
    }

    private double seconds(List<String> flags) {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        command.addAll(flags);
        command.addAll(List.of(
                "-cp",
                System.getProperty("java.class.path"),
                spec.root().userObject().getClass().getName(),
                "kernel",
                "--no-peers",
                "--json",
                "--workload=" + workload,
                "--threads=" + options.threads,
                "--runs=" + options.runs,
                "--scale=" + options.scale));
        try {
            Process jvm = new ProcessBuilder(command).redirectErrorStream(true).start();
            String printed = new String(jvm.getInputStream().readAllBytes(), UTF_8);
            Matcher seconds = SECONDS.matcher(printed);
            if (jvm.onExit().join().exitValue() != 0 || !seconds.find()) {
                throw new BenchmarkException("the kernel benchmark failed: " + printed.strip());
            }
            return Double.parseDouble(seconds.group(1));
        } catch (IOException failure) {
            throw new BenchmarkException("starting a JVM", failure);
        }
    }
}
