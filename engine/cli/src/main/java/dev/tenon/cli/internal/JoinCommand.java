package dev.tenon.cli.internal;

import dev.tenon.engine.Join;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.engine.JoinSummary;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code tenon join}. */
@Command(
        name = "join",
        description = "Join two tables in CSV, Parquet or Arrow files.",
        customSynopsis = "tenon join LEFT RIGHT [--on KEY[=RIGHT_KEY][,...]] [OPTION...]",
        sortOptions = false,
        footer = {
            "",
            "Examples:",
            "  tenon join orders.csv customers.csv --on customer=id --type left -o joined.csv",
            "  tenon join flights.csv planes.csv --on tailnum --where 'seats > 300' --count",
            "  tenon join orders.csv prices.csv --on sku --type left --match last --keep-order --summary",
            "  tenon join trades.csv quotes.csv --on symbol --asof time --tolerance 30s",
            "  tenon join visits.csv ranges.csv --condition 'ip between lo and hi'",
            "  tenon join 'events/*.parquet' people.csv --on email --trim --ignore-case -o joined.parquet"
        })
final class JoinCommand implements Subcommand {
    @Mixin
    Inputs inputs = new Inputs();

    @Mixin
    MatchOptions match = new MatchOptions();

    @Option(
            names = "--select",
            paramLabel = "COLUMN[,...]",
            description = "The result's columns: name, left.name, right.*, or 'EXPR as NAME'. The default is all.")
    List<String> columns = new ArrayList<>();

    @Option(names = "--distinct", description = "Give rows that agree in all selected columns only once.")
    boolean distinct;

    @Mixin
    OrderOptions order = new OrderOptions();

    @Option(names = "--keep-order", description = "Keep the left input's order, and among a row's matches the right's.")
    boolean keepOrder;

    @Option(
            names = "--summary",
            description = "Print to standard error how many rows of each side matched, and some keys that did not.")
    boolean summary;

    @Option(names = "--count", description = "Print only the number of rows.")
    boolean count;

    @Mixin
    ResultOptions result = new ResultOptions();

    @Mixin
    EngineOptions engineOptions = new EngineOptions();

    @Mixin
    Reports reports = new Reports();

    @Override
    public void run(Streams streams) {
        JoinMonitor monitor = new JoinMonitor();
        Consumer<Join> delivery = delivery(monitor, streams);
        String[] selected = CommaList.split("--select", columns);
        new JoinCall(inputs, match, engineOptions, reports)
                .run(streams, result.file, monitor, all -> keepOrder ? all.keepOrder() : all, all -> {
                    Join join = (summary ? all.repeatable() : all)
                            .select(selected)
                            .orderBy(order.keys())
                            .limit(order.limit);
                    // The result may replace an input, so the summary is made first.
                    JoinSummary matches =
                            summary ? join.monitor(new JoinMonitor()).summary() : null;
                    delivery.accept(distinct ? join.distinct() : join);
                    if (matches != null) {
                        streams.err().println(matches);
                    }
                });
    }

    private Consumer<Join> delivery(JoinMonitor monitor, Streams streams) {
        return count ? result.counting(Join::count, monitor, streams) : result.writing(Join::writeTo, monitor, streams);
    }
}
