package dev.tenon.perf.internal.measure;

import static java.util.stream.Collectors.joining;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.JoinStatistics;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.internal.text.Json;
import java.time.Duration;
import java.util.Map;

/**
 * A copy of the statistics of one of Tenon's runs, which outlives its engine and inputs.
 *
 * @param explanation the plan, phase times and counters
 */
public record Details(
        Algorithm algorithm,
        TableKind table,
        long peakMemoryBytes,
        long spilledBytes,
        long spillLevels,
        long rowsFiltered,
        long rowsOutBeforeOverflow,
        SpillTraffic traffic,
        Map<String, Duration> phases,
        Parallelism parallelism,
        String explanation) {
    public static Details of(JoinStatistics run) {
        String phases = run.phases().entrySet().stream()
                .map(phase ->
                        phase.getKey() + " " + Figures.seconds(phase.getValue().toNanos() / 1e9) + " s")
                .collect(joining(", "));
        String counters = run.counters().entrySet().stream()
                .map(counter -> counter.getKey() + " " + counter.getValue())
                .collect(joining(", "));
        return new Details(
                run.plan().algorithm(),
                run.plan().table(),
                run.peakMemoryBytes(),
                run.spillBytesWritten(),
                run.counters().getOrDefault("spill_levels", 0L),
                run.counters().getOrDefault("rows_filtered", 0L),
                run.counters().getOrDefault("rows_out_before_overflow", 0L),
                SpillTraffic.of(run.counters()),
                run.phases(),
                Parallelism.of(run.counters()),
                run.plan().toString().stripTrailing() + "\nphases: " + phases + "\ncounters: " + counters);
    }

    /** Adds the figures of memory and spilling to a report. */
    public Json addTo(Json json) {
        return json.put("peak_memory_bytes", peakMemoryBytes)
                .put("spilled_bytes", spilledBytes)
                .put("spill_levels", spillLevels)
                .put("rows_filtered", rowsFiltered);
    }
}
