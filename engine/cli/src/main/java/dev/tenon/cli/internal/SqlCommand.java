package dev.tenon.cli.internal;

import static java.util.Objects.requireNonNull;

import dev.tenon.cli.internal.view.Captions;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.engine.Leniency;
import dev.tenon.engine.Query;
import dev.tenon.io.internal.IoFailures;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Source;
import dev.tenon.memory.internal.text.Messages;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code tenon sql}. */
@Command(
        name = "sql",
        description = "Run one SELECT over any number of files.",
        customSynopsis = "tenon sql 'SELECT ...' | -f FILE [OPTION...]",
        sortOptions = false,
        footer = {
            "",
            "Examples:",
            "  tenon sql \"select name, count(*) from 'orders.csv' join 'people.parquet' using (id) group by all\"",
            "  tenon sql -f report.sql --input sales='sales/*.parquet' --param year=2024 -o report.csv",
            "  tenon sql \"select origin, avg(arr_delay) from 'flights.csv' group by all\" --until-error 1%%"
        })
final class SqlCommand implements Subcommand {
    private static final int MAX_QUERY_BYTES = 1 << 20;

    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "QUERY",
            description =
                    "A table in it is a file, folder or glob in single quotes, '-' for standard input, or a name from --input.")
    @Nullable
    String text;

    @Option(
            names = {"-f", "--file"},
            paramLabel = "FILE",
            description = "Read the query from this file, or with - from standard input.")
    @Nullable
    Path file;

    @Option(names = "--input", paramLabel = "NAME=PATH", description = "Give a table a name. It may repeat.")
    Map<String, Path> tables = new LinkedHashMap<>();

    @Option(
            names = "--param",
            paramLabel = "NAME=VALUE",
            description = "Set $NAME, as if the value stood in quotes. It may repeat.")
    Map<String, String> parameters = new LinkedHashMap<>();

    @Mixin
    InputOptions reading = new InputOptions();

    @Option(names = "--count", description = "Print only the number of rows.")
    boolean count;

    @Option(
            names = "--estimate",
            description =
                    "Show the query's aggregates converging, with error bars. The options down to --serve imply it.")
    boolean estimate;

    @Mixin
    EstimateOptions estimates = new EstimateOptions();

    @Mixin
    ViewOptions viewOptions = new ViewOptions();

    @Mixin
    ResultOptions result = new ResultOptions();

    @Mixin
    ResourceOptions resources = new ResourceOptions();

    @Mixin
    Reports reports = new Reports();

    private final Map<Path, Source> opened = new HashMap<>();
    private final List<Path> files = new ArrayList<>();
    private final JoinMonitor monitor = new JoinMonitor();
    private final EstimateCall call = new EstimateCall(estimates, viewOptions, result, monitor);

    @Override
    public void run(Streams streams) {
        String sql = query(streams);
        Consumer<Query> delivery = delivery(sql, streams);
        resources.withEngine(engine -> {
            Map<String, Source> named = new HashMap<>();
            tables.forEach((name, path) -> named.put(name, open(path, streams)));
            Query query = engine.sql(sql, named)
                    .paths(path -> open(pathOf(path), streams))
                    .monitor(monitor);
            for (Map.Entry<String, String> parameter : parameters.entrySet()) {
                query = query.parameter(parameter.getKey(), parameter.getValue());
            }
            query.advice().forEach(advice -> streams.warn(advice.message() + "; " + remedy(advice.remedy())));
            reports.check(files, result.file);
            Query bound = query;
            reports.watch(monitor, () -> delivery.accept(bound), streams);
        });
        call.throwIfInterrupted();
    }

    @Override
    public void afterwards(@Nullable Failure failure, Streams streams) {
        call.afterwards(failure, streams);
    }

    private Consumer<Query> delivery(String sql, Streams streams) {
        Optional<String> asker =
                estimate ? Optional.of("--estimate") : estimates.given().or(viewOptions::given);
        if (asker.isEmpty()) {
            return count
                    ? result.counting(Query::count, monitor, streams)
                    : result.writing(Query::writeTo, monitor, streams);
        }
        if (count) {
            throw new UsageException(
                    "--count is exact, but " + asker.get() + " asks for estimates; select count(*) instead");
        }
        if (result.namesFile()) {
            throw new UsageException("-o writes the exact result, but " + asker.get()
                    + " asks for estimates; leave one of them out, or redirect the output with >");
        }
        return query -> show(query, sql, streams);
    }

    private void show(Query query, String sql, Streams streams) {
        Captions captions =
                new Captions(List.of(), query.valueNames(), query.schema().names());
        boolean readsStream = opened.keySet().stream().anyMatch(Inputs::isStream);
        estimates.check(readsStream);
        StringBuilder text = new StringBuilder(sql.strip());
        parameters.forEach((name, value) -> text.append("\n-- $" + name + " = " + Messages.printable(value)));
        call.show(query, new EstimateCall.Subject(captions, text.toString(), readsStream, false), streams);
    }

    private String query(Streams streams) {
        if ((text == null) == (file == null)) {
            throw new UsageException("give the query either as one argument or with -f; see 'tenon sql --help'");
        }
        if (file == null) {
            return requireNonNull(text);
        }
        files.add(file);
        String name = Inputs.name(file);
        try (InputStream in = file.equals(Streams.DASH) ? streams.in() : Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_QUERY_BYTES + 1);
            if (bytes.length > MAX_QUERY_BYTES) {
                throw new UsageException(name + " is too long for a query; is it a table?");
            }
            // Editors on Windows start a file with a mark that tells its encoding.
            boolean isUtf16 = bytes.length >= 2 && bytes[0] + bytes[1] == (byte) 0xFE + (byte) 0xFF;
            return (isUtf16 ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString()
                    .replaceFirst("^\uFEFF", "");
        } catch (CharacterCodingException _) {
            throw new UsageException(name + " is not UTF-8; save the query in that encoding");
        } catch (IOException failed) {
            throw IoFailures.readFailed(name, failed);
        }
    }

    /** Of an option for reading that is given twice, the first is for the table that is opened first, and the second for all others. */
    private Source open(Path name, Streams streams) {
        if (name.equals(Streams.DASH) && name.equals(file)) {
            throw new UsageException(Streams.IN_NAME + " cannot hold both the query and a table");
        }
        Source known = opened.get(name);
        if (known == null) {
            TableParts parts = TableParts.of(name, result.namesFile() ? result.file : Path.of("/dev/stdout"));
            parts.warnings().forEach(streams::warn);
            files.addAll(parts.files());
            known = reading.open(name, parts.files(), opened.isEmpty(), new String[0], streams)
                    .source();
            opened.put(name, known);
        }
        return known;
    }

    private static Path pathOf(String text) {
        if (text.isEmpty() || text.indexOf(0) >= 0) {
            throw new InvalidJoinException(Messages.quote(text) + " is not a path");
        }
        return Path.of(text);
    }

    private static String remedy(Set<Leniency> leniencies) {
        return leniencies.isEmpty()
                ? "add a column to its keys, unless that is meant"
                : leniencies.stream()
                                .sorted()
                                .map(leniency -> switch (leniency) {
                                    case SPACES -> "trim()";
                                    case CASE -> "lower()";
                                    case COMPOSITION -> "'tenon join --normalize'";
                                    case NUMBER_SPELLING -> "number()";
                                    case DATE_SPELLING -> "date()";
                                })
                                .collect(Collectors.joining(" and "))
                        + " on both keys would match them";
    }
}
