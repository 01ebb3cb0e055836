package dev.tenon.perf.internal.online;

import static java.util.Objects.requireNonNull;

import dev.tenon.memory.internal.text.Json;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.perf.internal.measure.Details;
import dev.tenon.perf.internal.measure.Figures;
import dev.tenon.perf.internal.measure.Timing;
import dev.tenon.perf.internal.peer.DuckDb;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;

/**
 * The median runs on one pair of inputs, and how they are reported.
 *
 * @param fileBytes 0 for inputs in memory
 */
record SpeedReport(
        SpeedCase inputs,
        long buildRows,
        long probeRows,
        long fileBytes,
        Map<String, Timing> laps,
        Map<Finish, Reading> readings) {
    static final String TITLE = """
            avg(build.payload + probe.payload), or on the star a sum in 8 groups, timed until the call returns.
            Targets on lopsided: to 1% 15x sooner than exact and 100x sooner than DuckDB; to the end at most 1.3x exact.
            Targets on the star: to 1% 30x sooner than exact; to the end at most 1.15x exact.""";

    private static final String ROW = "%-11s %-17s %9s %11s %12s %11s %11s";

    void print(PrintWriter out, boolean explain) {
        out.println();
        out.println(Spelling.of(inputs) + ": " + buildRows + " build rows, " + probeRows + " probe rows"
                + (fileBytes > 0 ? ", " + Figures.whole((double) fileBytes) + " bytes" : ""));
        out.println(
                ROW.formatted("run", "planned", "seconds", "exact/this", "DuckDB/this", "probe read", "build read"));
        readings.forEach((finish, reading) -> {
            Details details = requireNonNull(laps.get(finish.title)).details().orElseThrow();
            out.println(ROW.formatted(
                    finish.title,
                    Spelling.of(details.algorithm()),
                    Figures.seconds(seconds(finish)),
                    Figures.ratio(seconds(Finish.EXACT) / seconds(finish)),
                    Figures.ratio(duckDbSeconds() / seconds(finish)),
                    Figures.percent(reading.largerShare(), 2),
                    Figures.percent(reading.smallerShare(), 2)));
            if (explain) {
                out.println(details.explanation().indent(4));
            }
        });
        out.println(
                "DuckDB s: " + Figures.seconds(duckDbSeconds()) + "; to the end/exact: " + Figures.ratio(overhead()));
    }

    Json json() {
        Json json = new Json()
                .put("part", OnlineCommand.Part.SPEED)
                .put("inputs", inputs)
                .put("build_rows", buildRows)
                .put("probe_rows", probeRows);
        if (fileBytes > 0) {
            json.put("file_bytes", fileBytes);
        }
        readings.keySet().forEach(finish -> json.putMeasured(key(finish) + "_s", seconds(finish)));
        json.putMeasured("duckdb_s", duckDbSeconds()).putMeasured("estimating_over_exact", overhead());
        for (Finish finish : List.of(Finish.ONE_PERCENT, Finish.TENTH_PERCENT)) {
            Reading reading = requireNonNull(readings.get(finish));
            json.putMeasured("exact_over_" + key(finish), seconds(Finish.EXACT) / seconds(finish))
                    .putMeasured("duckdb_over_" + key(finish), duckDbSeconds() / seconds(finish))
                    .putMeasured(key(finish) + "_probe_read", reading.largerShare())
                    .putMeasured(key(finish) + "_build_read", reading.smallerShare());
        }
        return json;
    }

    private double overhead() {
        return seconds(Finish.ESTIMATING) / seconds(Finish.EXACT);
    }

    private double seconds(Finish finish) {
        return requireNonNull(laps.get(finish.title)).seconds();
    }

    private double duckDbSeconds() {
        Timing timing = laps.get(DuckDb.NAME);
        return timing == null ? Double.NaN : timing.seconds();
    }

    private static String key(Finish finish) {
        return Spelling.of(finish).replace('-', '_');
    }
}
