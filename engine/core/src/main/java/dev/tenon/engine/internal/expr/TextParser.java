package dev.tenon.engine.internal.expr;

import dev.tenon.memory.DataType;
import dev.tenon.memory.internal.flow.Shape;
import dev.tenon.memory.internal.flow.Values;
import dev.tenon.memory.internal.flow.Vector;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.Month;
import java.time.Year;

/** Reads text as a value of a fixed-width type. Spaces around it do not count, and {@code NA} is null. For one thread. */
final class TextParser {
    private static final int LONG_DIGITS = 18;

    /** Far past any number that fits, and short enough that parsing one is quick. */
    private static final int LONGEST = 1000;

    private final Type type;
    private final Vector number = new Vector(Shape.NUMBER, 1);
    private CharSequence text = "";
    private int at;
    private int end;

    TextParser(Type type) {
        this.type = type;
    }

    static boolean reads(Type type, String text) {
        return new TextParser(type).parse(text, new Vector(type.shape(), 1), 0);
    }

    static String expected(Type type) {
        return switch (type.family()) {
            case BOOLEAN -> "true or false";
            case INTEGER -> "a 64-bit integer";
            case TIME -> type.isDate() ? "a date like 2013-01-31" : "a timestamp like 2013-01-31 05:00:00";
            default -> "a number of up to 38 digits";
        };
    }

    /** Writes the value to a row of the vector, or returns false if the text is not of this type. */
    boolean parse(CharSequence source, Vector into, int row) {
        text = source;
        at = 0;
        end = source.length();
        while (accept(' ')) {}
        while (end > at && source.charAt(end - 1) == ' ') {
            end--;
        }
        if (end - at == 2 && source.charAt(at) == 'N' && source.charAt(at + 1) == 'A') {
            into.setNull(row);
            return true;
        }
        return end - at <= LONGEST
                && switch (type.family()) {
                    case BOOLEAN -> flag(into.values(), row);
                    case INTEGER -> integer(into.values(), row);
                    case REAL -> real(into.values(), row);
                    case TIME -> time(into.values(), row);
                    default -> decimal(into, row);
                };
    }

    private boolean flag(long[] into, int row) {
        into[row] = is("true") || is("t") || is("1") ? 1 : 0;
        return into[row] == 1 || is("false") || is("f") || is("0");
    }

    private boolean integer(long[] into, int row) {
        if (!decimal(number, 0)) {
            return false;
        }
        if (number.lanes[2][0] == 0) {
            into[row] = number.values()[0];
            return Numbers.isShort(number, 0);
        }
        BigDecimal value = Numbers.get(number, 0);
        into[row] = value.longValue();
        return value.compareTo(BigDecimal.valueOf(into[row])) == 0;
    }

    private boolean real(long[] into, int row) {
        int start = at;
        double sign = negative() ? -1 : 1;
        double value;
        if (is("nan")) {
            value = Double.NaN;
        } else if (is("inf") || is("infinity")) {
            value = sign * Double.POSITIVE_INFINITY;
        } else {
            at = start;
            if (!decimal(number, 0)) {
                return false;
            }
            value = Numbers.toDouble(number, 0);
        }
        into[row] = Double.doubleToLongBits(type.data().kind() == DataType.Kind.FLOAT ? (float) value : value);
        return true;
    }

    private boolean decimal(Vector into, int row) {
        int start = at;
        boolean negative = negative();
        long unscaled = 0;
        int digits = 0;
        int point = -1;
        for (; at < end; at++) {
            int digit = text.charAt(at) - '0';
            if (digit >= 0 && digit <= 9) {
                unscaled = unscaled * 10 + digit;
                digits++;
            } else if (digit == '.' - '0' && point < 0) {
                point = digits;
            } else {
                break;
            }
        }
        long scale = point < 0 ? 0 : digits - point;
        if (accept('e') || accept('E')) {
            int sign = negative() ? -1 : 1;
            long exponent = digits(1, 4);
            scale -= sign * exponent;
            digits = exponent < 0 ? 0 : digits;
        }
        if (digits == 0 || at < end) {
            return false;
        }
        if (digits > LONG_DIGITS) {
            return Numbers.trySet(
                    into, row, new BigDecimal(text.subSequence(start, end).toString()));
        }
        long value = negative ? -unscaled : unscaled;
        Numbers.set(into, row, value, value >> 63, scale);
        return Math.abs(scale) <= Numbers.LARGEST_SCALE;
    }

    /** Reads {@code 2013-01-31[ 05:00[:00[.25]][Z|+01[:00]]]}. A date is the day as written. */
    private boolean time(long[] into, int row) {
        long year = digits(4, 4);
        long month = accept('-') ? digits(1, 2) : -1;
        long day = accept('-') ? digits(1, 2) : -1;
        if (year < 0
                || month < 1
                || month > 12
                || day < 1
                || day > Month.of((int) month).length(Year.isLeap(year))) {
            return false;
        }
        long days = LocalDate.of((int) year, (int) month, (int) day).toEpochDay();
        long seconds = 0;
        long fraction = 0;
        if (accept(' ') || accept('T')) {
            seconds = clock(true);
            fraction = accept('.') ? fraction() : 0;
            boolean hasOffset = !accept('Z') && at < end && (text.charAt(at) == '+' || text.charAt(at) == '-');
            int sign = hasOffset && negative() ? -1 : 1;
            long offset = hasOffset ? clock(false) : 0;
            if (seconds < 0 || fraction < 0 || offset < 0) {
                return false;
            }
            seconds -= sign * offset;
        }
        seconds += days * Casts.SECONDS_PER_DAY;
        long perSecond = Values.powerOfTen(type.data().scale());
        into[row] = type.isDate() ? days : seconds * perSecond + fraction;
        return at == end && Math.abs(seconds) < Long.MAX_VALUE / perSecond;
    }

    /** Returns the seconds of {@code HH[:MM[:SS]]}, or -1. */
    private long clock(boolean needsMinutes) {
        long hours = digits(1, 2);
        long minutes = accept(':') || (!needsMinutes && at < end) ? digits(2, 2) : needsMinutes ? -1 : 0;
        long seconds = accept(':') ? digits(2, 2) : 0;
        boolean valid = (hours | minutes | seconds) >= 0 && hours < 24 && minutes < 60 && seconds < 60;
        return valid ? hours * 3600 + minutes * 60 + seconds : -1;
    }

    /** Returns a fraction of a second in the type's unit, cut short, or -1. */
    private long fraction() {
        int start = at;
        long digits = digits(1, 9);
        return digits < 0 ? -1 : digits * Values.powerOfTen(type.data().scale()) / Values.powerOfTen(at - start);
    }

    /** Returns the value of that many digits, or -1. */
    private long digits(int least, int most) {
        int start = at;
        long value = 0;
        for (; at < end && at - start < most && text.charAt(at) >= '0' && text.charAt(at) <= '9'; at++) {
            value = value * 10 + text.charAt(at) - '0';
        }
        return at - start < least ? -1 : value;
    }

    private boolean negative() {
        return !accept('+') && accept('-');
    }

    private boolean accept(char expected) {
        boolean there = at < end && text.charAt(at) == expected;
        at += there ? 1 : 0;
        return there;
    }

    /** Tells whether the rest of the text is this lower-case word, in any case. */
    private boolean is(String word) {
        boolean same = end - at == word.length();
        for (int i = 0; same && i < word.length(); i++) {
            same = Character.toLowerCase(text.charAt(at + i)) == word.charAt(i);
        }
        return same;
    }
}
