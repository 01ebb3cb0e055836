package dev.tenon.cli.internal;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** Parses a call, runs its subcommand, and turns the outcome into an exit status. */
@Command(
        name = "tenon",
        description = "Joins tables, in parallel and off the Java heap.",
        synopsisSubcommandLabel = "COMMAND",
        footer = {
            "",
            "Examples:",
            "  tenon join orders.csv customers.csv --on customer=id -o joined.csv",
            "  tenon join 'events/*.parquet' users.csv --on user --type anti --count",
            "  tenon aggregate flights.csv planes.csv --on tailnum --agg 'avg(arr_delay)' --group-by carrier",
            "  tenon sql \"select * from 'orders.csv' join 'customers.csv' using (customer) order by total\"",
            "  tenon join --help"
        })
public final class Main {
    private static final long SMALL_FILE_BYTES = 1 << 20;

    @Option(names = "--verbose", scope = ScopeType.INHERIT, description = "Print a stack trace with an error.")
    boolean verbose;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Print this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            scope = ScopeType.INHERIT,
            description = "Print the version.")
    boolean version;

    private @Nullable Subcommand subcommand;

    private Main() {}

    public static void main(String[] arguments) {
        // Picocli would otherwise look for Groovy, and for the classes of converters that no option uses.
        System.setProperty("picocli.disable.closures", "true");
        System.setProperty("picocli.converters.excludes", "java.(sql|time).*");
        boolean small = arguments.length > 2
                && arguments[0].equals("join")
                && isSmallFile(arguments[1])
                && isSmallFile(arguments[2]);
        if (small) {
            // Loading and compiling the Vector API takes longer than such a join.
            System.getProperties().putIfAbsent("tenon.simd", "false");
        }
        int status = run(Streams.ofProcess(), arguments);
        // Exiting looks through every jar for a logger, which returning does not.
        if (status != 0 || !small) {
            System.exit(status);
        }
    }

    private static boolean isSmallFile(String name) {
        File file = new File(name);
        return file.isFile() && file.length() < SMALL_FILE_BYTES;
    }

    static int run(Streams streams, String... arguments) {
        Main main = new Main();
        Failure failure = null;
        try {
            main.dispatch(parser(main, arguments).parseArgs(arguments), streams);
            return 0;
        } catch (Interrupted _) {
            return CtrlC.EXIT_STATUS;
        } catch (RuntimeException | Error thrown) {
            if (ClosedPipe.caused(thrown)) {
                return 0;
            }
            failure = Failure.of(thrown);
            streams.err().println("tenon: " + failure.message());
            if (main.verbose) {
                thrown.printStackTrace(streams.err());
            }
            return failure.status();
        } finally {
            if (main.subcommand != null) {
                main.subcommand.afterwards(failure, streams);
            }
        }
    }

    private static CommandLine parser(Main main, String[] arguments) {
        CommandLine parser = new CommandLine(main).addSubcommand(new JoinCommand());
        // Reading a command's annotations takes longer than a small join does.
        if (arguments.length == 0 || !arguments[0].equals("join")) {
            parser.addSubcommand(new SqlCommand())
                    .addSubcommand(new AggregateCommand())
                    .addSubcommand(new DescribeCommand())
                    .addSubcommand(new DemoCommand())
                    .addSubcommand(new CompletionCommand());
        }
        return parser.setExpandAtFiles(false)
                // Otherwise "-on id" would name an output file "n".
                .setPosixClusteredShortOptionsAllowed(false)
                .setUsageHelpLongOptionsMaxWidth(24)
                .setUsageHelpWidth(100)
                .registerConverter(Long.class, Amounts::whole)
                .registerConverter(Path.class, Main::path);
    }

    /** An empty name, as an unset shell variable gives, would otherwise mean the current folder. */
    private static Path path(String name) {
        if (name.isEmpty()) {
            throw new CommandLine.TypeConversionException("a file's name cannot be empty");
        }
        return Path.of(name);
    }

    private void dispatch(ParseResult parsed, Streams streams) {
        CommandLine called = parsed.asCommandLineList().getLast();
        if (parsed.isUsageHelpRequested() || called.isUsageHelpRequested()) {
            streams.print(called.getUsageMessage(CommandLine.Help.Ansi.OFF));
        } else if (parsed.isVersionHelpRequested() || called.isVersionHelpRequested()) {
            String release = requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(unpackaged)");
            streams.print("tenon " + release + "\n");
        } else if (called.getCommand() instanceof Subcommand named) {
            subcommand = named;
            named.run(streams);
        } else {
            throw new UsageException("name a command: "
                    + String.join(", ", called.getSubcommands().keySet()) + "; see 'tenon --help'");
        }
    }
}
