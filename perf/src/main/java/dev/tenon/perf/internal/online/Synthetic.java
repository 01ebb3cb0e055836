package dev.tenon.perf.internal.online;

import static dev.tenon.perf.internal.data.Mixing.draw;
import static dev.tenon.perf.internal.data.Mixing.mix;
import static dev.tenon.perf.internal.data.Mixing.shuffle;

import dev.tenon.memory.Table;
import dev.tenon.perf.internal.data.ColumnGenerator;
import dev.tenon.perf.internal.data.Zipf;
import dev.tenon.perf.internal.peer.DuckDb;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;

/**
 * Generated tables, with a value {@code x} in the larger and {@code y} in the smaller. Some rows of the larger have no
 * match, or a count would have no error. Values are whole thousandths.
 */
record Synthetic(Shape shape, long largerRows, long smallerRows) implements Population {
    enum Shape {
        /** Even keys in no order. Values scatter about a level that rises with the row number. */
        RISING,
        /** As {@link #RISING}, but both sides draw their keys, with repeats, and are sorted on them. */
        SORTED,
        /** As {@link #RISING}, with the larger side's keys from Zipf's law. */
        ZIPF,
        /** Normal values, which are alike in neighbouring rows and correlate across the join. */
        NORMAL,
        /** Pareto values, whose distribution has a mean and no variance. */
        PARETO,
        /** Log-normal values with σ = 2. */
        LOG_NORMAL
    }

    private static final long LARGER_SALT = 1L << 40;
    private static final long SMALLER_SALT = 2L << 40;
    private static final long KEY_SALT = 3L << 40;
    private static final double ZIPF_EXPONENT = 1.25;
    private static final double PARETO_SHAPE = 1.5;
    private static final int NEIGHBOURS = 500;

    @Override
    public Sides open(Arena arena, DuckDb duckDb) {
        Table larger = table(largerKey(), "x", largerRows, LARGER_SALT, arena);
        Table smaller = table(smallerKey(), "y", smallerRows, SMALLER_SALT, arena);
        duckDb.load("larger", larger);
        duckDb.load("smaller", smaller);
        return new Sides(larger, smaller);
    }

    @Override
    public String key() {
        return "k";
    }

    @Override
    public String value() {
        return "x + y";
    }

    @Override
    public String pair() {
        return "x, y";
    }

    private Table table(LongUnaryOperator key, String column, long rows, long salt, Arena arena) {
        LongUnaryOperator value = row -> Math.round(1000 * valueAt(row, rows, key.applyAsLong(row), mix(salt)));
        return ColumnGenerator.table(
                List.of(new ColumnGenerator.Longs(key(), key), new ColumnGenerator.Longs(column, value)), rows, arena);
    }

    private LongUnaryOperator largerKey() {
        Zipf zipf = new Zipf(keys(), ZIPF_EXPONENT);
        return switch (shape) {
            case SORTED -> sortedKeys(largerRows, LARGER_SALT);
            case ZIPF -> row -> zipf.rank(row + LARGER_SALT) - 1;
            case RISING, NORMAL, PARETO, LOG_NORMAL -> row -> draw(row + LARGER_SALT, keys());
        };
    }

    private LongUnaryOperator smallerKey() {
        return shape == Shape.SORTED
                ? sortedKeys(smallerRows, SMALLER_SALT)
                : row -> shuffle(row, smallerRows) * keys() / smallerRows;
    }

    private LongUnaryOperator sortedKeys(long rows, long salt) {
        long[] sorted = LongStream.range(0, rows)
                .map(row -> draw(row + salt, keys()))
                .sorted()
                .toArray();
        return row -> sorted[(int) row];
    }

    /** The smaller side lacks a fifth of them, or more if it has repeats. */
    private long keys() {
        return smallerRows * 5 / 4;
    }

    private double valueAt(long row, long rows, long key, long salt) {
        return switch (shape) {
            case RISING, SORTED, ZIPF -> 10.0 * (double) row / (double) rows + 5 * normal(row + salt);
            case NORMAL ->
                10 + 3 * normal(row + salt) + 3 * normal(key + KEY_SALT) + 2 * normal(row / NEIGHBOURS - salt);
            case PARETO -> Math.pow(uniform(row + salt), -1 / PARETO_SHAPE);
            case LOG_NORMAL -> Math.exp(2 * normal(row + salt));
        };
    }

    /** Box and Muller's transform. */
    private static double normal(long seed) {
        return Math.sqrt(-2 * Math.log(uniform(seed))) * Math.cos(2 * Math.PI * uniform(mix(seed)));
    }

    /** Above 0, and at most 1. */
    private static double uniform(long seed) {
        return ((mix(seed) >>> 11) + 1) * 0x1p-53;
    }
}
