package dev.tenon.cli.internal;

import dev.tenon.engine.Join;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.memory.Sink;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code tenon join}. */
@Command(
        name = "join",
        description = "Join two CSV files.",
        customSynopsis = "tenon join LEFT RIGHT --on KEY[=RIGHT_KEY][,...] [OPTION...]",
        sortOptions = false,
        footer = {
            "",
            "Examples:",
            "  tenon join orders.csv customers.csv --on customer=id --type left -o joined.csv",
            "  tenon join flights.csv planes.csv --on tailnum --where 'seats > 300' --count"
        })
final class JoinCommand implements Subcommand {
    @Mixin
    Inputs inputs = new Inputs();

    @Mixin
    MatchOptions match = new MatchOptions();

    @Option(
            names = "--select",
            paramLabel = "COLUMN[,...]",
            description = "The result's columns: name, left.name or right.name. The default is all.")
    List<String> columns = new ArrayList<>();

    @Option(names = "--limit", paramLabel = "N", converter = Amounts.Count.class, description = "Stop after N rows.")
    @Nullable
    Long limit;

    @Option(names = "--count", description = "Print only the number of rows.")
    boolean count;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FILE",
            description = "Write to this file, which changes only if the join succeeds.")
    Path output = Streams.DASH;

    @Mixin
    EngineOptions engineOptions = new EngineOptions();

    @Mixin
    Reports reports = new Reports();

    @Override
    public void run(Streams streams) {
        Consumer<Join> delivery = delivery(streams);
        String[] selected = CommaList.split("--select", columns);
        new JoinCall(inputs, match, engineOptions, reports).run(streams, output, new JoinMonitor(), all -> {
            Join join = all.select(selected);
            delivery.accept(limit == null ? join : join.limit(limit));
        });
    }

    private Consumer<Join> delivery(Streams streams) {
        if (!count) {
            Sink sink = Sinks.of(output, streams);
            return join -> join.writeTo(sink);
        }
        if (!output.equals(Streams.DASH)) {
            throw new WrongCall("--count gives no rows for -o to write; redirect the number with >,"
                    + " or use --stats to count the rows of a file");
        }
        return join -> streams.print(join.count() + "\n");
    }
}
