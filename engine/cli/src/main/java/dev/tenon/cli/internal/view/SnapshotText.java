package dev.tenon.cli.internal.view;

import dev.tenon.engine.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStringBuilder;

/** A snapshot as lines of text, so many columns wide. */
record SnapshotText(Captions captions, Snapshot snapshot, int columns) {
    /** Returns a panel for each aggregate, then the notes on them. */
    List<AttributedString> body(List<Snapshot.Group> groups) {
        List<AttributedString> lines =
                new ArrayList<>(new PanelLayout(panels(groups), IntervalLevel.of(snapshot), columns)
                        .lines(snapshot.whyNoEstimates().isEmpty()));
        lines.addAll(notes(groups.size()));
        return lines;
    }

    /** Returns the body for as many of the largest groups as fit, which is one at least. */
    List<AttributedString> bodyWithin(int rows) {
        int panels = captions.aggregates().size();
        int shown = Math.max(1, Math.min(snapshot.groups().size(), rows / panels));
        List<AttributedString> lines = body(Largest.groups(snapshot, shown));
        while (lines.size() > rows && shown > 1) {
            shown = Math.max(1, shown - Math.ceilDiv(lines.size() - rows, panels));
            lines = body(Largest.groups(snapshot, shown));
        }
        return lines;
    }

    /** Says why there are no intervals and which groups are left out, where that is so. */
    List<AttributedString> notes(int shownGroups) {
        List<String> notes = new ArrayList<>();
        Captions.objection(snapshot).ifPresent(notes::add);
        Captions.omission(snapshot, shownGroups)
                .map(note -> snapshot.isExact() ? note + " For all, use --format csv or a pipe." : note)
                .ifPresent(notes::add);
        List<AttributedString> lines = new ArrayList<>();
        for (String note : notes) {
            Text.wrapped(note, columns).forEach(line -> lines.add(new AttributedString(line, Text.FAINT)));
        }
        return lines;
    }

    /** Says what the values are, and what they rest on. */
    AttributedString caption(String ending) {
        return new AttributedStringBuilder()
                .append(Captions.kind(snapshot), Text.STRONG)
                .append(snapshot.isExact() ? "" : " " + captions.basis(snapshot))
                .append(ending)
                .toAttributedString();
    }

    private List<Panel> panels(List<Snapshot.Group> groups) {
        if (!Panel.isGrouped(snapshot)) {
            return List.of(Panel.ofAggregates(captions, snapshot));
        }
        return IntStream.range(0, captions.aggregates().size())
                .mapToObj(aggregate -> Panel.ofGroups(captions, snapshot, groups, aggregate))
                .toList();
    }
}
