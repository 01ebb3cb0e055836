package dev.tenon.perf.internal.plot;

import dev.tenon.perf.internal.measure.Figures;
import java.util.List;
import java.util.Map;

/** Draws a bar for each name, stacked from its parts. */
final class BarPlot {
    private static final int LEFT = 250;
    private static final int RIGHT = 700;
    private static final int TOP = 40;
    private static final int LINE = 20;

    private BarPlot() {}

    static String svg(String title, List<String> parts, Map<String, List<Double>> bars) {
        int bottom = TOP + LINE * bars.size();
        Svg svg = new Svg(title, bottom + 2 * LINE);
        Axis axis = Axis.covering(
                bars.values().stream().mapToDouble(BarPlot::total).max().orElse(0));
        for (int tick = 0; tick <= axis.steps(); tick++) {
            int x = LEFT + (RIGHT - LEFT) * tick / axis.steps();
            svg.grid("M%s,%sV%s".formatted(x, TOP, bottom));
            svg.text(x, bottom + LINE, "middle", axis.label(tick));
        }
        int y = TOP;
        for (Map.Entry<String, List<Double>> bar : bars.entrySet()) {
            int x = LEFT;
            for (int part = 0; part < bar.getValue().size(); part++) {
                x += box(
                        svg,
                        x,
                        y,
                        (int) ((RIGHT - LEFT) * axis.share(bar.getValue().get(part))),
                        part);
            }
            svg.text(LEFT - 6, y + 14, "end", bar.getKey());
            svg.text(x + 6, y + 14, "start", Figures.decimals(total(bar.getValue()), 2));
            y += LINE;
        }
        for (int part = 0; part < parts.size(); part++) {
            box(svg, RIGHT + 40, TOP + part * LINE, 14, part);
            svg.text(RIGHT + 60, TOP + part * LINE + 14, "start", parts.get(part));
        }
        return svg.toString();
    }

    private static int box(Svg svg, int x, int y, int width, int part) {
        svg.add("<path d='M%s,%sh%s' stroke='%s' stroke-width='14'/>", x, y + LINE / 2, width, Svg.COLOURS.get(part));
        return width;
    }

    private static double total(List<Double> parts) {
        return parts.stream().mapToDouble(Double::doubleValue).sum();
    }
}
