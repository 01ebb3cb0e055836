package dev.tenon.perf.internal;

import dev.tenon.engine.Algorithm;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.TenonException;
import dev.tenon.perf.internal.early.EarlyCommand;
import dev.tenon.perf.internal.early.Part;
import dev.tenon.perf.internal.files.FilesCommand;
import dev.tenon.perf.internal.kernel.KernelCommand;
import dev.tenon.perf.internal.kernel.Workload;
import dev.tenon.perf.internal.measure.BenchmarkException;
import dev.tenon.perf.internal.measure.Labels;
import dev.tenon.perf.internal.online.CoverageCase;
import dev.tenon.perf.internal.online.OnlineCommand;
import dev.tenon.perf.internal.online.SpeedCase;
import dev.tenon.perf.internal.papers.PapersCommand;
import dev.tenon.perf.internal.spill.SpillCommand;
import java.util.Arrays;
import java.util.List;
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
            SpillCommand.class,
            EarlyCommand.class,
            OnlineCommand.class,
            FilesCommand.class,
            PapersCommand.class
        })
public final class Main {
    @CommandLine.Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    private Main() {}

    public static void main(String[] args) {
        System.exit(commandLine().execute(args));
    }

    static CommandLine commandLine() {
        CommandLine line = new CommandLine(new Main());
        acceptLabels(line, Workload.class);
        acceptLabels(line, Part.class);
        acceptLabels(line, OnlineCommand.Part.class);
        acceptLabels(line, SpeedCase.class);
        acceptLabels(line, CoverageCase.class);
        acceptLabels(line, FilesCommand.Part.class);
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
        List<String> labels = Arrays.stream(constants).map(Labels::of).toList();
        line.registerConverter(type, text -> {
            if (!labels.contains(text)) {
                throw new TypeConversionException("'" + text + "' is not one of " + String.join(", ", labels));
            }
            return constants[labels.indexOf(text)];
        });
    }
}
