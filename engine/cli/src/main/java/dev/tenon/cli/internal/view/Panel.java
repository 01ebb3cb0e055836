package dev.tenon.cli.internal.view;

import static java.util.stream.Collectors.joining;

import dev.tenon.engine.Estimate;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.internal.text.Messages;
import java.util.ArrayList;
import java.util.List;

/** Estimates on one axis, spelled and placed, for the terminal and the page to draw. All its text is safe to print. */
public record Panel(String labelHeading, String valueHeading, List<Row> rows, Axis axis) {
    /**
     * Texts that do not apply are empty.
     *
     * @param why the reason for having no interval
     * @param placed where the bar is, with the axis going from 0 to 1
     */
    public record Row(String label, String value, String low, String high, String error, String why, Mark placed) {
        public String interval() {
            return low.isEmpty() ? "" : low + " to " + high;
        }
    }

    /** Tells whether a snapshot is anything but the one row of aggregates without groups, which a filter or limit may drop. */
    public static boolean isGrouped(Snapshot snapshot) {
        return !snapshot.keyNames().isEmpty() || snapshot.groups().size() != 1;
    }

    public static String label(Snapshot.Group group) {
        return group.key().stream().map(Figures::readable).collect(joining(", "));
    }

    /** Shows one aggregate, with a row for each group. */
    public static Panel ofGroups(Captions captions, Snapshot snapshot, List<Snapshot.Group> groups, int aggregate) {
        return of(
                Messages.printable(String.join(", ", snapshot.keyNames())),
                Messages.printable(captions.aggregates().get(aggregate)),
                groups.stream().map(Panel::label).toList(),
                groups.stream().map(group -> group.values().get(aggregate)).toList(),
                groups.size() > 1);
    }

    /** Shows an aggregation without groups, with a row for each aggregate. */
    public static Panel ofAggregates(Captions captions, Snapshot snapshot) {
        return of(
                "aggregate",
                snapshot.isExact() ? "value" : snapshot.whyNoEstimates().isPresent() ? "so far" : "estimate",
                captions.aggregates().stream().map(Messages::printable).toList(),
                snapshot.groups().getFirst().values(),
                false);
    }

    /** Values that are not {@code comparable} are each drawn relative to themselves. */
    public static Panel of(
            String labelHeading, String valueHeading, List<String> labels, List<Estimate> values, boolean comparable) {
        List<Mark> marks = values.stream().map(Mark::of).toList();
        List<Mark> drawn =
                comparable ? marks : marks.stream().map(Mark::relative).toList();
        Axis axis = comparable ? Axis.covering(drawn) : Axis.aroundZero(drawn);
        int sharedDecimals = marks.stream().mapToInt(Mark::decimals).max().orElse(0);
        // Without intervals to say which digits count, a value may be a running total or an extreme, and all do.
        boolean roundsAll = comparable && marks.stream().anyMatch(mark -> mark.low() < mark.high());
        List<Row> rows = new ArrayList<>();
        for (int at = 0; at < values.size(); at++) {
            int decimals = comparable ? sharedDecimals : marks.get(at).decimals();
            rows.add(row(labels.get(at), values.get(at), decimals, roundsAll, axis.place(drawn.get(at))));
        }
        return new Panel(labelHeading, valueHeading, rows, axis);
    }

    private static Row row(String label, Estimate estimate, int decimals, boolean roundsAll, Mark placed) {
        Mark mark = Mark.of(estimate);
        String why = estimate.whyNoInterval().map(Messages::printable).orElse("");
        boolean bounded = mark.hasInterval() && mark.low() < mark.high();
        if (!bounded) {
            String value = estimate.value() instanceof Double real && roundsAll && !why.isEmpty()
                    ? Figures.rounded(real, decimals)
                    : Figures.readable(estimate.value());
            return new Row(label, value, "", "", "", why, placed);
        }
        return new Row(
                label,
                Figures.rounded(mark.value(), decimals),
                Figures.rounded(mark.low(), decimals),
                Figures.rounded(mark.high(), decimals),
                Figures.error(mark.error()),
                why,
                placed);
    }
}
