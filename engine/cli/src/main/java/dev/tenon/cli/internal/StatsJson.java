package dev.tenon.cli.internal;

import dev.tenon.engine.JoinPlan;
import dev.tenon.engine.JoinStatistics;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.StringJoiner;

/** Spells a run's statistics as one line of JSON. */
final class StatsJson {
    private final StringJoiner members = new StringJoiner(",", "{", "}");

    private StatsJson() {}

    static String of(JoinStatistics run) {
        StatsJson phases = new StatsJson();
        run.phases().forEach((name, time) -> phases.put(name, millis(time)));
        StatsJson counters = new StatsJson();
        run.counters().forEach(counters::put);
        return new StatsJson()
                        .put("algorithm", quoted(Choice.spelled(run.plan().algorithm())))
                        .put("rows_out", run.rowsOut())
                        .put(
                                "first_row_ms",
                                run.firstRow().map(StatsJson::millis).orElse("null"))
                        .put("total_ms", millis(run.elapsed()))
                        .put("peak_memory_bytes", run.peakMemoryBytes())
                        .put("spill_bytes_written", run.spillBytesWritten())
                        .put("spill_bytes_read", run.spillBytesRead())
                        .put("plan", of(run.plan()))
                        .put("phases", phases)
                        .put("counters", counters)
                + "\n";
    }

    @Override
    public String toString() {
        return members.toString();
    }

    private static StatsJson of(JoinPlan plan) {
        return new StatsJson()
                .put("table", quoted(Choice.spelled(plan.table())))
                .put("build", quoted(plan.buildsLeft() ? "left" : "right"))
                .put("radix_bits", plan.radixBits())
                .put("passes", plan.passes())
                .put("workers", plan.workers())
                .put("text", quoted(plan.toString()));
    }

    /** Adds a member whose value prints as JSON. */
    private StatsJson put(String name, Object value) {
        members.add(quoted(name) + ":" + value);
        return this;
    }

    private static String millis(Duration time) {
        return BigDecimal.valueOf(time.toNanos() / 1000, 3).toPlainString();
    }

    private static String quoted(String text) {
        StringBuilder json = new StringBuilder("\"");
        for (int at = 0; at < text.length(); at++) {
            char character = text.charAt(at);
            switch (character) {
                case '"', '\\' -> json.append('\\').append(character);
                case '\n' -> json.append("\\n");
                default ->
                    json.append(character < ' ' ? String.format(Locale.ROOT, "\\u%04x", (int) character) : character);
            }
        }
        return json.append('"').toString();
    }
}
