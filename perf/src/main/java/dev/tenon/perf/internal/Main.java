package dev.tenon.perf.internal;

import dev.tenon.engine.Algorithm;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.perf.internal.early.EarlyBenchmark;
import dev.tenon.perf.internal.early.EarlyCommand;
import dev.tenon.perf.internal.embedded.FlagsCommand;
import dev.tenon.perf.internal.embedded.LookupCommand;
import dev.tenon.perf.internal.files.BoundedCommand;
import dev.tenon.perf.internal.files.FilesCommand;
import dev.tenon.perf.internal.kernel.KernelCommand;
import dev.tenon.perf.internal.kernel.Workload;
import dev.tenon.perf.internal.measure.BenchmarkException;
import dev.tenon.perf.internal.micro.MicroCommand;
import dev.tenon.perf.internal.online.CoverageCase;
import dev.tenon.perf.internal.online.OnlineCommand;
import dev.tenon.perf.internal.online.QueryCase;
import dev.tenon.perf.internal.online.SpeedCase;
import dev.tenon.perf.internal.papers.PapersCommand;
import dev.tenon.perf.internal.profile.Profiler;
import dev.tenon.perf.internal.spill.SpillCommand;
import dev.tenon.perf.internal.stress.StressCommand;
import dev.tenon.perf.internal.suite.ColdCommand;
import dev.tenon.perf.internal.suite.EverydayCommand;
import dev.tenon.perf.internal.suite.EverydayWorkload;
import dev.tenon.perf.internal.suite.H2oCommand;
import dev.tenon.perf.internal.suite.PlanningCommand;
import dev.tenon.perf.internal.suite.ScalingCommand;
import dev.tenon.perf.internal.suite.SsbCommand;
import dev.tenon.perf.internal.suite.TemporalCommand;
import dev.tenon.perf.internal.suite.TemporalWorkload;
import dev.tenon.perf.internal.suite.TpchCommand;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;

/** The entry point. Exit status: 0 done, 1 a wrong result or a failed run, 2 a wrong call. */
@Command(
        name = "tenon-perf",
        description = "Measures Tenon beside its peers.",
        subcommands = {
            KernelCommand.class,
            EverydayCommand.class,
            TemporalCommand.class,
            H2oCommand.class,
            TpchCommand.class,
            SsbCommand.class,
            PlanningCommand.class,
            ScalingCommand.class,
            ColdCommand.class,
            SpillCommand.class,
            EarlyCommand.class,
            OnlineCommand.class,
            FilesCommand.class,
            BoundedCommand.class,
            PapersCommand.class,
            LookupCommand.class,
            FlagsCommand.class,
            MicroCommand.class,
            StressCommand.class
        },
        footer = "  spark    Times joins in Apache Spark, which it first downloads.")
public final class Main {
    @CommandLine.Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    @CommandLine.Option(
            names = "--profile",
            paramLabel = "async|perf",
            scope = ScopeType.INHERIT,
            description = "Draw a flame graph of each of Tenon's joins, and count cycles and misses.")
    Profiler.@Nullable Tool profile;

    @CommandLine.Option(
            names = "--profile-to",
            paramLabel = "DIR",
            scope = ScopeType.INHERIT,
            description = "Where the graphs go (default: target/profiles).")
    Path profiles = Path.of("target", "profiles");

    private Main() {}

    public static void main(String[] args) {
        System.exit(commandLine().execute(args));
    }

    static CommandLine commandLine() {
        Main main = new Main();
        CommandLine line = new CommandLine(main);
        line.setExecutionStrategy(parsed -> {
            IntSupplier command = () -> new CommandLine.RunLast().execute(parsed);
            return main.profile == null
                    ? command.getAsInt()
                    : new Profiler(main.profile, main.profiles, line.getErr()).during(command);
        });
        acceptLabels(line, Profiler.Tool.class);
        acceptLabels(line, Workload.class);
        acceptLabels(line, EverydayWorkload.class);
        acceptLabels(line, TemporalWorkload.class);
        acceptLabels(line, EarlyBenchmark.class);
        acceptLabels(line, OnlineCommand.Part.class);
        acceptLabels(line, SpeedCase.class);
        acceptLabels(line, CoverageCase.class);
        acceptLabels(line, QueryCase.class);
        acceptLabels(line, FilesCommand.Part.class);
        acceptLabels(line, BoundedCommand.Part.class);
        acceptLabels(line, Algorithm.class);
        acceptLabels(line, TableKind.class);
        return line.setExecutionExceptionHandler((failure, command, _) -> {
            if (!(failure instanceof BenchmarkException || failure instanceof TenonException)) {
                throw failure;
            }
            command.getErr().println("tenon-perf: " + failure.getMessage());
            return CommandLine.ExitCode.SOFTWARE;
        });
    }

    private static <E extends Enum<E>> void acceptLabels(CommandLine line, Class<E> type) {
        E[] constants = type.getEnumConstants();
        List<String> labels = Arrays.stream(constants).map(Spelling::of).toList();
        line.registerConverter(type, text -> {
            if (!labels.contains(text)) {
                throw new TypeConversionException("'" + text + "' is not one of " + String.join(", ", labels));
            }
            return constants[labels.indexOf(text)];
        });
    }
}
