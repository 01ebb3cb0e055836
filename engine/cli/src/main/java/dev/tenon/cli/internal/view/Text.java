package dev.tenon.cli.internal.view;

import java.util.ArrayList;
import java.util.List;
import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStyle;

/** Measures and fits text by the columns that it takes on a terminal, where a character may take two or none. */
final class Text {
    static final AttributedStyle STRONG = AttributedStyle.BOLD;
    static final AttributedStyle FAINT = AttributedStyle.DEFAULT.faint();
    static final AttributedStyle ACCENT = AttributedStyle.DEFAULT.foreground(AttributedStyle.CYAN);
    static final String GAP = "  ";

    private Text() {}

    static int width(String text) {
        return new AttributedString(text).columnLength();
    }

    static String alignedLeft(String text, int columns) {
        String shown = clipped(new AttributedString(text), columns).toString();
        return shown + " ".repeat(Math.max(0, columns - width(shown)));
    }

    static String alignedRight(String text, int columns) {
        return " ".repeat(Math.max(0, columns - width(text))) + text;
    }

    static AttributedString clipped(AttributedString line, int columns) {
        return line.columnLength() <= columns
                ? line
                : AttributedString.join(
                        AttributedString.EMPTY,
                        line.columnSubSequence(0, Math.max(0, columns - 1)),
                        new AttributedString("…"));
    }

    /** Breaks a sentence at its spaces. */
    static List<String> wrapped(String sentence, int columns) {
        List<String> lines = new ArrayList<>();
        for (String word : sentence.split(" ", -1)) {
            if (!lines.isEmpty() && width(lines.getLast()) + 1 + width(word) <= columns) {
                lines.add(lines.removeLast() + " " + word);
            } else {
                lines.add(word);
            }
        }
        return lines;
    }
}
