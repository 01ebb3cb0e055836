package dev.tenon.engine;

import dev.tenon.memory.DataType;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Two column types that are compared by order, values of each, and what those values are to an oracle: exact numbers, in
 * seconds if they are times, or else doubles or text.
 *
 * @param tolerances each as it is written, and as a number
 * @param bandWidth a small distance in SQL, or null if the values have no difference that cannot overflow
 */
record OrderCase(
        String name,
        DataType leftType,
        List<Object> leftValues,
        DataType rightType,
        List<Object> rightValues,
        Map<String, BigDecimal> tolerances,
        @Nullable String bandWidth) {
    private static final Map<String, BigDecimal> NUMBERS = Map.of(
            "0",
            BigDecimal.ZERO,
            "2",
            BigDecimal.TWO,
            "1.5",
            new BigDecimal("1.5"),
            "18446744073709551614",
            new BigDecimal("18446744073709551614"));
    private static final Map<String, BigDecimal> DURATIONS =
            Map.of("0s", BigDecimal.ZERO, "1500ms", new BigDecimal("1.5"), "2d", BigDecimal.valueOf(172_800));

    /** What the band widths stand for. */
    static final BigDecimal BAND = BigDecimal.valueOf(3);

    static List<OrderCase> all() {
        List<Object> integers = values(40, i -> (long) i - 10);
        List<Object> extremes = List.of(
                Long.MIN_VALUE,
                Long.MIN_VALUE + 1,
                -1L,
                0L,
                1L,
                1L << 53,
                (1L << 53) + 1,
                Long.MAX_VALUE - 1,
                Long.MAX_VALUE);
        List<Object> doubles = List.of(
                Double.NaN,
                Double.NEGATIVE_INFINITY,
                -Double.MAX_VALUE,
                -2.5,
                -0.0,
                0.0,
                Double.MIN_VALUE,
                0.1,
                1.0,
                1.5,
                3.0,
                3.1,
                4.0,
                0x1p53,
                Double.MAX_VALUE,
                Double.POSITIVE_INFINITY);
        List<Object> texts = List.of(
                "",
                "a",
                "a\0",
                "ab",
                "same prefix",
                "same prefix 1",
                "same prefix 10",
                "same prefix 2",
                "same pre",
                "z",
                "\u00e9");
        DataType nanos = DataType.timestamp(TimeUnit.NANOSECONDS);
        DataType millis = DataType.timestamp(TimeUnit.MILLISECONDS);
        Instant noon = Instant.parse("2024-02-28T23:59:55Z");
        List<Object> moments = values(30, i -> noon.plusMillis(500L * i));
        List<Object> days = values(8, i -> LocalDate.of(2024, 2, 26).plusDays(i));
        String seconds = "interval 3 second";
        return List.of(
                new OrderCase(
                        "integers", DataType.INT64, integers, DataType.INT32, values(30, i -> i - 5), NUMBERS, "3"),
                new OrderCase(
                        "many integers",
                        DataType.INT64,
                        values(900, i -> (long) i * i),
                        DataType.INT64,
                        values(900, i -> (long) i * i + i % 4),
                        NUMBERS,
                        "3"),
                new OrderCase("extreme integers", DataType.INT64, extremes, DataType.INT64, extremes, NUMBERS, null),
                new OrderCase("doubles", DataType.DOUBLE, doubles, DataType.DOUBLE, doubles, NUMBERS, "3"),
                new OrderCase("integers and doubles", DataType.INT64, extremes, DataType.DOUBLE, doubles, NUMBERS, "3"),
                new OrderCase(
                        "decimals of one scale",
                        DataType.decimal(9, 2),
                        values(40, i -> BigDecimal.valueOf(25L * i, 2)),
                        DataType.decimal(12, 2),
                        values(40, i -> BigDecimal.valueOf(50L * i, 2)),
                        NUMBERS,
                        "3"),
                new OrderCase(
                        "decimals that are equal as doubles",
                        DataType.decimal(38, 1),
                        values(
                                30,
                                i -> new BigDecimal("1e25")
                                        .add(BigDecimal.valueOf(5L * i, 1))
                                        .setScale(1)),
                        DataType.decimal(30, 0),
                        values(
                                15,
                                i -> new BigDecimal("1e25")
                                        .add(BigDecimal.valueOf(i))
                                        .setScale(0)),
                        NUMBERS,
                        "3"),
                new OrderCase("timestamps", millis, moments, millis, moments, DURATIONS, seconds),
                new OrderCase(
                        "mixed units",
                        nanos,
                        values(60, i -> noon.plusMillis(500L * (i / 3)).plusNanos(i % 3 - 1)),
                        millis,
                        moments,
                        DURATIONS,
                        null),
                new OrderCase("dates", DataType.DATE, days, DataType.DATE, days, DURATIONS, seconds),
                new OrderCase("timestamps and dates", millis, moments, DataType.DATE, days, DURATIONS, seconds),
                new OrderCase(
                        "cells of numbers",
                        DataType.CELL,
                        values(40, i -> Double.toString(i / 2.0)),
                        DataType.CELL,
                        values(20, i -> "0" + i),
                        NUMBERS,
                        "3"),
                new OrderCase(
                        "cells of times",
                        DataType.CELL,
                        values(30, i -> moments.get(i).toString()),
                        DataType.CELL,
                        values(8, i -> days.get(i).toString()),
                        DURATIONS,
                        seconds),
                new OrderCase("text", DataType.STRING, texts, DataType.STRING, texts, Map.of(), null));
    }

    /** Orders two values as SQL does, to which NaN is the greatest. */
    int compare(Object one, Object other) {
        if (isText()) {
            return Arrays.compareUnsigned(
                    ((String) one).getBytes(StandardCharsets.UTF_8), ((String) other).getBytes(StandardCharsets.UTF_8));
        }
        return isFinite(one) && isFinite(other)
                ? exact(one).compareTo(exact(other))
                : Double.compare(real(one), real(other));
    }

    /** Orders the distance of two values against that of two others. */
    int compareDistances(Object from, Object to, Object otherTo) {
        return isReal()
                ? Double.compare(realDistance(from, to), realDistance(from, otherTo))
                : exact(from)
                        .subtract(exact(to))
                        .abs()
                        .compareTo(exact(from).subtract(exact(otherTo)).abs());
    }

    boolean isWithin(Object from, Object to, BigDecimal distance) {
        return isReal()
                ? realDistance(from, to) <= distance.doubleValue()
                : exact(from).subtract(exact(to)).abs().compareTo(distance) <= 0;
    }

    /** Orders {@code one - other}, computed as SQL does, against a constant. */
    int compareDifference(Object one, Object other, BigDecimal constant) {
        return isReal()
                ? Double.compare(real(one) - real(other) + 0.0, constant.doubleValue())
                : exact(one).subtract(exact(other)).compareTo(constant);
    }

    boolean isText() {
        return leftType.equals(DataType.STRING);
    }

    @Override
    public String toString() {
        return name;
    }

    private boolean isReal() {
        return rightType.equals(DataType.DOUBLE);
    }

    private static double realDistance(Object from, Object to) {
        return real(from) == real(to) ? 0 : Math.abs(real(from) - real(to));
    }

    private static boolean isFinite(Object value) {
        return !(value instanceof Double real) || Double.isFinite(real);
    }

    private static double real(Object value) {
        return ((Number) value).doubleValue();
    }

    private static BigDecimal exact(Object value) {
        return switch (value) {
            case BigDecimal decimal -> decimal;
            case Double real -> new BigDecimal(real);
            case Number whole -> BigDecimal.valueOf(whole.longValue());
            case LocalDate day -> BigDecimal.valueOf(day.toEpochDay() * 86_400);
            case Instant time -> BigDecimal.valueOf(time.getEpochSecond()).add(BigDecimal.valueOf(time.getNano(), 9));
            case String cell when cell.endsWith("Z") -> exact(Instant.parse(cell));
            case String cell when cell.lastIndexOf('-') > 0 -> exact(LocalDate.parse(cell));
            default -> new BigDecimal(value.toString());
        };
    }

    private static List<Object> values(int count, IntFunction<Object> value) {
        return IntStream.range(0, count).mapToObj(value).toList();
    }
}
