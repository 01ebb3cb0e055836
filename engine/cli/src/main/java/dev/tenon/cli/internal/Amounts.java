package dev.tenon.cli.internal;

import dev.tenon.memory.internal.Words;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the numbers in options. */
final class Amounts {
    private Amounts() {}

    static long whole(String typed) {
        try {
            return Long.parseLong(typed);
        } catch (NumberFormatException malformed) {
            throw new TypeConversionException(Words.quote(typed) + " is not a whole number of up to 18 digits");
        }
    }

    /** A whole number that is not negative. */
    static final class Count implements ITypeConverter<Long> {
        @Override
        public Long convert(String typed) {
            long count = whole(typed);
            if (count < 0) {
                throw new TypeConversionException(Words.quote(typed) + " is negative");
            }
            return count;
        }
    }

    /** A number such as {@code 0.5}. Java's own parser would also take {@code NaN} and {@code 1f}. */
    static final class Decimal implements ITypeConverter<Double> {
        @Override
        public Double convert(String typed) {
            try {
                return new BigDecimal(typed).doubleValue();
            } catch (NumberFormatException malformed) {
                throw new TypeConversionException(Words.quote(typed) + " is not a number like 1 or 0.5");
            }
        }
    }

    /** A size such as {@code 512m} or {@code 1.5GiB}. Every unit is a power of 1,024. */
    static final class Bytes implements ITypeConverter<Long> {
        private static final String UNITS = "kmgt";
        private static final Pattern SIZE = Pattern.compile("(\\d+(?:\\.\\d+)?) ?(?:([" + UNITS + "])(?:i?b)?|b)?");

        @Override
        public Long convert(String typed) {
            Matcher size = SIZE.matcher(typed.toLowerCase(Locale.ROOT));
            if (!size.matches()) {
                throw new TypeConversionException(Words.quote(typed) + " is not a size like 512m or 4g");
            }
            int power = size.group(2) == null ? 0 : UNITS.indexOf(size.group(2)) + 1;
            BigDecimal bytes = new BigDecimal(size.group(1)).multiply(BigDecimal.valueOf(1L << (10 * power)));
            if (bytes.toBigInteger().bitLength() >= Long.SIZE) {
                throw new TypeConversionException(Words.quote(typed) + " is too large");
            }
            return bytes.longValue();
        }
    }
}
