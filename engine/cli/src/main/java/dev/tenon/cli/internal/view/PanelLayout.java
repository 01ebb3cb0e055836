package dev.tenon.cli.internal.view;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStringBuilder;

/** Lays panels out in common columns. Where room is short it shortens labels, then drops the bars, but cuts no number. */
public final class PanelLayout {
    private static final String BETWEEN = " to ";
    private static final int NARROWEST_LABEL = 10;
    private static final int NARROWEST_BAR = 11;
    private static final int WIDEST_BAR = 61;

    private final List<Panel> panels;
    private final String intervalHeading;
    private final int columns;
    private final boolean hasIntervals;
    private final int labelWidth;
    private final int valueWidth;
    private final int highWidth;
    private final int intervalWidth;
    private final int errorWidth;
    private final int barWidth;
    private final Set<String> longReasons = new LinkedHashSet<>();

    public PanelLayout(List<Panel> panels, IntervalLevel level, int columns) {
        this.panels = panels;
        this.columns = columns;
        intervalHeading = level.label();
        highWidth = widest(Panel.Row::high, _ -> "");
        hasIntervals = highWidth > 0;
        valueWidth = widest(Panel.Row::value, Panel::valueHeading);
        intervalWidth =
                Math.max(widest(Panel.Row::low, _ -> "") + BETWEEN.length() + highWidth, intervalHeading.length());
        errorWidth = widest(Panel.Row::error, _ -> "error");
        int gap = Text.GAP.length();
        int room = columns - gap - valueWidth - (hasIntervals ? 3 * gap + intervalWidth + errorWidth : 0);
        labelWidth = Math.min(
                widest(Panel.Row::label, Panel::labelHeading), Math.max(NARROWEST_LABEL, room - 2 * NARROWEST_BAR));
        barWidth = room - labelWidth < NARROWEST_BAR ? 0 : Math.min(room - labelWidth, WIDEST_BAR);
    }

    /** {@code explains} tells whether each row without an interval says why. */
    public List<AttributedString> lines(boolean explains) {
        List<AttributedString> lines = new ArrayList<>();
        for (Panel panel : panels) {
            if (!lines.isEmpty()) {
                lines.add(AttributedString.EMPTY);
            }
            lines.add(heading(panel));
            panel.rows().forEach(row -> lines.add(line(row, explains)));
        }
        for (String reason : longReasons) {
            Text.wrapped("* " + reason, columns).forEach(line -> lines.add(new AttributedString(line, Text.FAINT)));
        }
        return lines;
    }

    private AttributedString heading(Panel panel) {
        AttributedStringBuilder line =
                new AttributedStringBuilder().append(start(panel.labelHeading(), panel.valueHeading()), Text.STRONG);
        if (panel.rows().stream().anyMatch(row -> !row.low().isEmpty())) {
            line.append(middle(intervalHeading, "error"), Text.STRONG);
            String scale = barWidth == 0 ? "" : Bars.scale(panel.axis(), barWidth);
            line.append(scale.isEmpty() ? "" : Text.GAP + scale, Text.FAINT);
        }
        return line.toAttributedString();
    }

    private AttributedString line(Panel.Row row, boolean explains) {
        AttributedStringBuilder line = new AttributedStringBuilder().append(start(row.label(), row.value()));
        if (!row.why().isEmpty()) {
            if (explains) {
                line.append(Text.GAP + reason(row.why(), columns - line.columnLength()), Text.FAINT);
            }
        } else if (hasIntervals) {
            String interval = row.low().isEmpty() ? "" : row.low() + BETWEEN + Text.alignedRight(row.high(), highWidth);
            line.append(middle(interval, row.error()));
            if (barWidth > 0) {
                line.append(Text.GAP).append(Bars.error(row.placed(), barWidth));
            }
        }
        return line.toAttributedString();
    }

    private String reason(String why, int room) {
        if (Text.GAP.length() + Text.width(why) <= room) {
            return why;
        }
        longReasons.add(why);
        return "no interval*";
    }

    private String start(String label, String value) {
        return Text.alignedLeft(label, labelWidth) + Text.GAP + Text.alignedRight(value, valueWidth);
    }

    private String middle(String interval, String error) {
        return Text.GAP + Text.alignedRight(interval, intervalWidth) + Text.GAP + Text.alignedRight(error, errorWidth);
    }

    private int widest(Function<Panel.Row, String> cell, Function<Panel, String> heading) {
        int widest = 0;
        for (Panel panel : panels) {
            widest = Math.max(widest, Text.width(heading.apply(panel)));
            for (Panel.Row row : panel.rows()) {
                widest = Math.max(widest, Text.width(cell.apply(row)));
            }
        }
        return widest;
    }
}
