package dev.tenon.cli.internal.view;

import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.memory.internal.vector.ValueFormatter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Spells values for people. */
public final class Figures {
    private static final int READABLE_DIGITS = 10;
    private static final int MAX_DECIMALS = 12;

    private Figures() {}

    /** Keeps every digit of an integer or decimal. Of a floating-point number it keeps ten, or all before the point. Safe to print. */
    public static String readable(@Nullable Object value) {
        return switch (value) {
            case null -> "(null)";
            case Double real
            when Spelling.isPlain(real) -> {
                BigDecimal digits = BigDecimal.valueOf(real);
                MathContext kept = new MathContext(Math.max(READABLE_DIGITS, digits.precision() - digits.scale()));
                yield readable(digits.round(kept).stripTrailingZeros());
            }
            case BigDecimal decimal -> String.format(Locale.ROOT, "%,." + Math.max(decimal.scale(), 0) + "f", decimal);
            case Long _, Integer _ -> String.format(Locale.ROOT, "%,d", ((Number) value).longValue());
            default -> Messages.printable(inFull(value));
        };
    }

    /** Loses no digit and no byte, and spells a binary value as a CSV result does. Not safe to print. */
    public static String inFull(Object value) {
        if (!(value instanceof byte[] bytes)) {
            return Spelling.inFull(value);
        }
        StringBuilder text = new StringBuilder();
        for (byte next : bytes) {
            text.append(ValueFormatter.needsHex(next) ? String.format(Locale.ROOT, "\\x%02X", next) : (char) next);
        }
        return text.toString();
    }

    static String rounded(double value, int decimals) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        return Math.abs(value) >= Spelling.MAX_PLAIN || decimals > MAX_DECIMALS
                ? String.format(Locale.ROOT, "%.4e", value)
                : readable(BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_EVEN));
    }

    /** Returns how many decimals show this many significant digits of a number that is not zero. */
    static int decimalsFor(double value, int digits) {
        return Math.max(0, digits - 1 - (int) Math.floor(Math.log10(Math.abs(value))));
    }

    /** Never rounds a part up to the whole. */
    public static String share(double share) {
        double percent = share >= 1 ? 100 : Math.min(100 * share, 99.9);
        return plain(BigDecimal.valueOf(percent).round(new MathContext(percent < 10 ? 2 : 3))) + "%";
    }

    public static String confidence(double level) {
        return plain(BigDecimal.valueOf(level).movePointRight(2)) + "%";
    }

    /** Spells an interval's reach as a share of its estimate. */
    static String error(double share) {
        double percent = 100 * share;
        if (!(percent < 999.5)) {
            return ">999%";
        }
        return percent < 0.001 ? "<0.001%" : "±" + rounded(percent, decimalsFor(percent, 2)) + "%";
    }

    public static String time(Duration time) {
        return time.toMillis() < 1000 ? time.toMillis() + " ms" : rounded(time.toMillis() / 1e3, 1) + " s";
    }

    private static String plain(BigDecimal value) {
        return value.stripTrailingZeros().toPlainString();
    }
}
