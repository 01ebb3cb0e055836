package dev.tenon.perf.internal.plot;

import dev.tenon.perf.internal.measure.Moment;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Draws rows of the result over time. It has no background, and only middle tones, to suit light and dark pages. */
final class Plot {
    private static final List<String> COLOURS =
            List.of("#2f81f7", "#e5700b", "#1fa065", "#e5484d", "#a371f7", "#12a5b8", "#b3920a", "#db61a2");

    /** They tell lines apart where colours do not. */
    private static final List<String> DASHES = List.of("none", "8 3", "2 3");

    private static final String GREY = "#7a8088";
    private static final int WIDTH = 820;
    private static final int HEIGHT = 400;
    private static final int LEFT = 64;
    private static final int RIGHT = 590;
    private static final int TOP = 44;
    private static final int BOTTOM = 350;
    private static final int LEGEND_LINE = 22;
    private static final List<String> UNITS = List.of("", " (thousands)", " (millions)", " (billions)");

    private final StringBuilder svg = new StringBuilder();
    private final String unit;
    private final double rowsInUnit;
    private final Axis time;
    private final Axis rows;

    private Plot(Collection<List<Moment>> timelines) {
        double mostRows = greatest(timelines, Moment::rowsOut);
        int thousands = Math.clamp((int) (Math.log10(mostRows) / 3), 0, UNITS.size() - 1);
        this.unit = UNITS.get(thousands);
        this.rowsInUnit = Math.pow(1000, thousands);
        this.time = Axis.covering(greatest(timelines, Moment::seconds));
        this.rows = Axis.covering(mostRows / rowsInUnit);
    }

    static String svg(String title, Map<String, List<Moment>> timelines) {
        Plot plot = new Plot(timelines.values());
        plot.add(
                "<svg xmlns='http://www.w3.org/2000/svg' width='%s' height='%s' viewBox='0 0 %1$s %2$s' role='img'"
                        + " font-family='sans-serif' font-size='13' fill='%s'>",
                WIDTH, HEIGHT, GREY);
        plot.add("<title>%s</title>", escape(title));
        plot.add("<text x='%s' y='22' font-size='15' font-weight='bold'>%s</text>", LEFT, escape(title));
        plot.drawAxes();
        int index = 0;
        for (Map.Entry<String, List<Moment>> timeline : timelines.entrySet()) {
            plot.drawCurve(index++, timeline.getKey(), timeline.getValue());
        }
        return plot.svg + "</svg>\n";
    }

    private void drawAxes() {
        StringBuilder grid = new StringBuilder();
        for (int tick = 0; tick <= time.steps(); tick++) {
            int x = LEFT + (RIGHT - LEFT) * tick / time.steps();
            grid.append("M%s,%sV%s".formatted(x, TOP, BOTTOM));
            text(x, BOTTOM + 18, "middle", time.label(tick));
        }
        for (int tick = 0; tick <= rows.steps(); tick++) {
            int y = BOTTOM - (BOTTOM - TOP) * tick / rows.steps();
            grid.append("M%s,%sH%s".formatted(LEFT, y, RIGHT));
            text(LEFT - 6, y + 4, "end", rows.label(tick));
        }
        add("<path d='%s' stroke='%s' opacity='.25'/>", grid, GREY);
        text((LEFT + RIGHT) / 2, HEIGHT - 10, "middle", "time (seconds)");
        add(
                "<text transform='translate(14 %s) rotate(-90)' text-anchor='middle'>result rows%s</text>",
                (TOP + BOTTOM) / 2, unit);
    }

    private void drawCurve(int index, String name, List<Moment> moments) {
        List<Point> line = Point.thin(Stream.concat(
                        Stream.of(new Point(LEFT, BOTTOM)), moments.stream().map(this::place))
                .toList());
        int legendY = TOP + 8 + index * LEGEND_LINE;
        add(
                "<path d='M%s M%s,%sh28' fill='none' stroke='%s' stroke-width='2' stroke-dasharray='%s'/>",
                line.stream().map(Point::toString).distinct().collect(Collectors.joining(" ")),
                RIGHT + 16,
                legendY,
                COLOURS.get(index % COLOURS.size()),
                DASHES.get(index % DASHES.size()));
        text(RIGHT + 50, legendY + 4, "start", name);
    }

    private Point place(Moment moment) {
        return new Point(
                LEFT + (RIGHT - LEFT) * time.share(moment.seconds()),
                BOTTOM - (BOTTOM - TOP) * rows.share((double) moment.rowsOut() / rowsInUnit));
    }

    private void text(int x, int y, String anchor, String text) {
        add("<text x='%s' y='%s' text-anchor='%s'>%s</text>", x, y, anchor, escape(text));
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency for one method.
    private void add(String element, Object... values) {
        svg.append(element.formatted(values)).append('\n');
    }

    private static double greatest(Collection<List<Moment>> timelines, ToDoubleFunction<Moment> figure) {
        return timelines.stream().map(List::getLast).mapToDouble(figure).max().orElse(0);
    }

    private static String escape(String text) {
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    }
}
