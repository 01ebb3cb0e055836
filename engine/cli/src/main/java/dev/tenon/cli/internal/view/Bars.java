package dev.tenon.cli.internal.view;

import org.jline.utils.AttributedString;
import org.jline.utils.AttributedStringBuilder;

/** Draws error bars, their scale and progress with box characters. */
final class Bars {
    private Bars() {}

    /** An arrow stands for a bound that is off the axis. */
    static AttributedString error(Mark placed, int columns) {
        if (!Double.isFinite(placed.value()) || !placed.hasInterval()) {
            return AttributedString.EMPTY;
        }
        int low = column(placed.low(), columns);
        int high = column(placed.high(), columns);
        StringBuilder bar = new StringBuilder().repeat(' ', low).repeat('─', high + 1 - low);
        bar.setCharAt(low, placed.low() < 0 ? '◂' : '├');
        bar.setCharAt(high, placed.high() > 1 ? '▸' : '┤');
        bar.setCharAt(Math.clamp(column(placed.value(), columns), low, high), '●');
        return new AttributedString(bar, Text.ACCENT);
    }

    /** Labels as many evenly spaced ticks as have room. */
    static String scale(Axis axis, int columns) {
        for (int stride = 1; stride < axis.ticks().size(); stride++) {
            StringBuilder line = new StringBuilder();
            boolean fits = true;
            for (int at = 0; fits && at < axis.ticks().size(); at += stride) {
                Axis.Tick tick = axis.ticks().get(at);
                int length = tick.label().length();
                int start = Math.max(0, Math.min(column(tick.at(), columns) - length / 2, columns - length));
                fits = length <= columns && (at == 0 || start >= line.length() + 2);
                line.repeat(' ', Math.max(0, start - line.length())).append(tick.label());
            }
            if (fits) {
                return line.toString();
            }
        }
        return "";
    }

    static AttributedString progress(double share, int columns) {
        int done = (int) (Math.clamp(share, 0, 1) * columns);
        return new AttributedStringBuilder()
                .append("━".repeat(done), Text.ACCENT)
                .append("─".repeat(columns - done), Text.FAINT)
                .toAttributedString();
    }

    private static int column(double place, int columns) {
        return (int) Math.round(Math.clamp(place, 0, 1) * (columns - 1));
    }
}
