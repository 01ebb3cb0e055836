package dev.tenon.cli.internal;

import dev.tenon.cli.internal.page.LivePage;
import dev.tenon.cli.internal.view.Captions;
import dev.tenon.cli.internal.view.Controls;
import dev.tenon.cli.internal.view.CsvView;
import dev.tenon.cli.internal.view.JsonLinesView;
import dev.tenon.cli.internal.view.LiveTableView;
import dev.tenon.cli.internal.view.Printer;
import dev.tenon.cli.internal.view.TableView;
import dev.tenon.cli.internal.view.Terminal;
import dev.tenon.cli.internal.view.View;
import dev.tenon.cli.internal.view.WithCaveats;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say where and how an aggregation is shown. */
final class ViewOptions {
    /** Longer than the minute to which browsers slow a hidden tab's timers. */
    private static final Duration PAGE_PATIENCE = Duration.ofMinutes(2);

    @Option(
            names = "--format",
            paramLabel = "NAME",
            converter = Choice.Formats.class,
            completionCandidates = Choice.Formats.class,
            description = "${COMPLETION-CANDIDATES}. The default is table on a terminal, and else csv."
                    + " jsonl prints every snapshot.")
    @Nullable
    Format format;

    @Option(
            names = "--serve",
            paramLabel = "PORT",
            arity = "0..1",
            fallbackValue = "0",
            preprocessor = OptionalNumber.class,
            converter = Amounts.Port.class,
            description = "Also show the run on a page, for this machine only. The default is any free port.")
    @Nullable
    Integer port;

    /** Returns one of these options that was given. */
    Optional<String> given() {
        return Optional.ofNullable(port != null ? "--serve" : format != null ? "--format" : null);
    }

    /** Refuses options that ask for different formats. */
    void check(ResultOptions result) {
        Optional<String> csv = result.csv.given();
        boolean jsonLines = result.sinks.jsonLines;
        if (csv.isPresent() && (jsonLines || (format != null && format != Format.CSV))) {
            throw new UsageException(
                    csv.get() + " prints CSV; leave it or " + (jsonLines ? "--jsonl" : "--format") + " out");
        }
        if (jsonLines && format != null && format != Format.JSONL) {
            throw new UsageException("--jsonl prints JSON lines; leave it or --format out");
        }
    }

    /** Returns the view on standard output. */
    View output(Captions captions, Controls controls, boolean mayStopEarly, ResultOptions result, Streams streams) {
        CsvOutputOptions csv = result.csv;
        Terminal terminal = streams.terminal().get().orElse(null);
        Printer out = new Printer(streams::print);
        return switch (format(result, terminal != null)) {
            case TABLE ->
                terminal != null && terminal.movesCursor()
                        ? LiveTableView.start(out, captions, terminal, controls)
                        : new TableView(out, captions, terminal);
            case CSV ->
                new WithCaveats(
                        new CsvView(
                                out, captions, mayStopEarly, terminal != null, csv.spreadsheet, csv.separatorOr(',')),
                        captions,
                        streams.err());
            case JSONL -> new WithCaveats(new JsonLinesView(out, captions), captions, streams.err());
        };
    }

    private Format format(ResultOptions result, boolean onTerminal) {
        if (format != null) {
            return format;
        }
        return result.sinks.jsonLines
                ? Format.JSONL
                : onTerminal && result.csv.given().isEmpty() ? Format.TABLE : Format.CSV;
    }

    /** Starts the page and prints its address, if one was asked for. */
    @Nullable
    LivePage serve(Captions captions, String query, Controls controls, Streams streams) {
        if (port == null) {
            return null;
        }
        try {
            LivePage page = new LivePage(port, captions, query, controls);
            streams.err().println("Watch at " + page.address());
            return page;
        } catch (IOException refused) {
            throw new UsageException("cannot serve on port " + port + ": " + refused.getMessage()
                    + "; name another, or give --serve no port to take any free one");
        }
    }

    /** Keeps the page up after the run, and says so. */
    static void linger(LivePage page, Streams streams) {
        try (CtrlC _ = new CtrlC(page::dismiss)) {
            streams.err()
                    .println("The run has ended. Its page stays at " + page.address()
                            + "\nuntil Ctrl-C, its Quit button, or " + PAGE_PATIENCE.toMinutes()
                            + " minutes in which no browser has it open.");
            page.linger(PAGE_PATIENCE);
        }
    }
}
