package dev.tenon.perf.internal.early;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.Algorithm;
import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.Details;
import dev.tenon.perf.internal.measure.Figures;
import dev.tenon.perf.internal.measure.JsonLine;
import dev.tenon.perf.internal.measure.Labels;
import dev.tenon.perf.internal.measure.Lap;
import dev.tenon.perf.internal.peer.DuckDb;
import java.io.PrintWriter;
import java.util.Map;

/** The best lap of each contender in a part, and how they are reported. */
record Standings(Part part, long limitBytes, Answer answer, Map<String, Lap> laps) {
    private static final String ROW = "%-12s %-12s %9s %10s %12s %9s %11s";

    void print(PrintWriter out, boolean explain) {
        boolean limited = part == Part.LIMITED;
        out.println();
        out.println(part.title + (limited ? " Limit: " + Figures.mebibytes(limitBytes) + " MiB." : ""));
        out.println(ROW.formatted(
                "asked for",
                "planned",
                "Tenon s",
                limited ? "hybrid s" : "DuckDB s",
                limited ? "Tenon/hybrid" : "DuckDB/Tenon",
                "peak MiB",
                "spilled MiB"));
        for (Algorithm algorithm : part.algorithms) {
            Lap lap = lap(algorithm);
            Details details = lap.details().orElseThrow();
            out.println(ROW.formatted(
                    Labels.of(algorithm),
                    Labels.of(details.algorithm()),
                    Figures.seconds(lap.seconds()),
                    Figures.seconds(baselineSeconds()),
                    Figures.ratio(ratio(lap)),
                    Figures.mebibytes(details.peakMemoryBytes()),
                    Figures.mebibytes(details.spilledBytes())));
            if (explain) {
                out.println(details.explanation().indent(4));
            }
        }
    }

    JsonLine addTo(JsonLine json, Algorithm algorithm) {
        Lap lap = lap(algorithm);
        Details details = lap.details().orElseThrow();
        json.put("part", part)
                .put("asked", algorithm)
                .put("algorithm", details.algorithm())
                .put("count", answer.count());
        if (part != Part.FIRST) {
            json.put("sum", answer.sum());
        }
        json.put("tenon_s", lap.seconds());
        return details.addTo(
                part == Part.LIMITED
                        ? json.put("hybrid_s", baselineSeconds())
                                .put("tenon_over_hybrid", ratio(lap))
                                .put("limit_bytes", limitBytes)
                        : json.put("duckdb_s", baselineSeconds()).put("duckdb_over_tenon", ratio(lap)));
    }

    private Lap lap(Algorithm algorithm) {
        return requireNonNull(laps.get(Labels.of(algorithm)));
    }

    private double baselineSeconds() {
        Lap baseline = laps.get(part == Part.LIMITED ? Labels.of(Algorithm.HYBRID) : DuckDb.NAME);
        return baseline == null ? Double.NaN : baseline.seconds();
    }

    /** The way round in which the part's target is stated. */
    private double ratio(Lap lap) {
        return part == Part.LIMITED ? lap.seconds() / baselineSeconds() : baselineSeconds() / lap.seconds();
    }
}
