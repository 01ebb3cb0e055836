package dev.tenon.cli.internal;

import dev.tenon.cli.internal.view.Figures;
import dev.tenon.cli.internal.view.IntervalLevel;
import dev.tenon.cli.internal.view.Panel;
import dev.tenon.cli.internal.view.PanelLayout;
import dev.tenon.engine.Estimate;
import dev.tenon.engine.Join;
import dev.tenon.engine.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The demo's picture of an estimate that converges: a row for each of some snapshots, on one axis. */
final class DemoEstimate {
    private static final String AGGREGATE = "avg(amount * points)";
    private static final double GROWTH_BETWEEN_ROWS = 2.5;
    private static final int COLUMNS = 98;

    private DemoEstimate() {}

    static String of(Join join) {
        List<Snapshot> shown = new ArrayList<>();
        Snapshot last = join.seed(1).aggregate(AGGREGATE).run(snapshot -> {
            if (shown.isEmpty()
                    || snapshot.isLast()
                    || snapshot.leftShareRead()
                            >= GROWTH_BETWEEN_ROWS * shown.getLast().leftShareRead()) {
                shown.add(snapshot);
            }
        });
        Panel panel = Panel.of(
                label("read", "after"),
                AGGREGATE,
                shown.stream()
                        .map(snapshot ->
                                label(Figures.share(snapshot.leftShareRead()), Figures.time(snapshot.elapsed())))
                        .toList(),
                shown.stream().map(DemoEstimate::value).toList(),
                true);
        return new PanelLayout(List.of(panel), IntervalLevel.of(last), COLUMNS)
                        .lines(true).stream().map(Object::toString).collect(Collectors.joining("\n"))
                + "\n\nThe orders are read in random blocks. The last row is exact.";
    }

    private static String label(String share, String time) {
        return String.format(Locale.ROOT, "%6s %7s", share, time);
    }

    private static Estimate value(Snapshot snapshot) {
        return snapshot.groups().getFirst().values().getFirst();
    }
}
