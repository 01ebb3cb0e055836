package dev.tenon.perf.internal.plot;

import java.util.List;

/** A picture with a title. It has no background, and only middle tones, to suit light and dark pages. */
final class Svg {
    static final List<String> COLOURS =
            List.of("#2f81f7", "#e5700b", "#1fa065", "#e5484d", "#a371f7", "#12a5b8", "#b3920a", "#db61a2");
    private static final String GREY = "#7a8088";
    private static final int WIDTH = 820;

    private final StringBuilder elements = new StringBuilder();

    Svg(String title, int height) {
        add(
                "<svg xmlns='http://www.w3.org/2000/svg' width='%s' height='%s' viewBox='0 0 %1$s %2$s' role='img'"
                        + " font-family='sans-serif' font-size='13' fill='%s'>",
                WIDTH, height, GREY);
        add("<title>%s</title>", escape(title));
        add("<text x='64' y='22' font-size='15' font-weight='bold'>%s</text>", escape(title));
    }

    void grid(CharSequence path) {
        add("<path d='%s' stroke='%s' opacity='.25'/>", path, GREY);
    }

    void text(int x, int y, String anchor, String text) {
        add("<text x='%s' y='%s' text-anchor='%s'>%s</text>", x, y, anchor, escape(text));
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency for one method.
    void add(String element, Object... values) {
        elements.append(element.formatted(values)).append('\n');
    }

    @Override
    public String toString() {
        return elements + "</svg>\n";
    }

    private static String escape(String text) {
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    }
}
