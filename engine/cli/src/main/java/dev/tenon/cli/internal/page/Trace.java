package dev.tenon.cli.internal.page;

import dev.tenon.cli.internal.view.Axis;
import dev.tenon.cli.internal.view.Mark;
import dev.tenon.engine.Estimate;
import dev.tenon.memory.internal.text.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** One value over time, placed on two axes. */
final class Trace {
    private final List<Double> seconds = new ArrayList<>();
    private final List<Mark> marks = new ArrayList<>();

    /** Leaves out what is no number. */
    void add(Duration time, Estimate estimate) {
        Mark mark = Mark.of(estimate);
        if (Double.isFinite(mark.value())) {
            seconds.add((double) time.toNanos() / 1e9);
            marks.add(mark);
        }
    }

    Json json() {
        Axis times =
                Axis.between(seconds.size() < 2 ? 0 : seconds.getFirst(), seconds.isEmpty() ? 1 : seconds.getLast());
        // The first estimates are wild, and would leave the rest a flat line.
        Axis values = Axis.covering(marks.subList(marks.size() / 4, marks.size()));
        return new Json()
                .put("timeTicks", ChartJson.ticks(times))
                .put("valueTicks", ChartJson.ticks(values))
                .put(
                        "points",
                        IntStream.range(0, marks.size())
                                .mapToObj(at -> ChartJson.mark(values.place(marks.get(at)))
                                        .put("time", times.place(seconds.get(at))))
                                .toList());
    }
}
