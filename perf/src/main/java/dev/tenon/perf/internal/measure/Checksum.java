package dev.tenon.perf.internal.measure;

import static java.util.Objects.requireNonNull;

import dev.tenon.memory.DataType;
import dev.tenon.memory.Rows;
import dev.tenon.perf.internal.data.Mixing;
import dev.tenon.perf.internal.data.Morsel;
import java.util.function.LongUnaryOperator;

/**
 * Digests a result of integers and strings. Each row is hashed whole, so a value in the wrong row or column shows, and
 * the hashes are added up, so the order of the rows does not.
 */
public final class Checksum {
    public static final long START = 1;

    private Checksum() {}

    public static Answer of(Rows rows) {
        return of(rows.rowCount(), row -> add(START, rows, row, 0));
    }

    public static Answer of(long rows, LongUnaryOperator hashOfRow) {
        return new Answer(
                rows,
                Morsel.cover(rows)
                        .mapToLong(morsel -> {
                            long sum = 0;
                            for (long row = morsel.from(); row < morsel.to(); row++) {
                                sum += hashOfRow.applyAsLong(row);
                            }
                            return sum;
                        })
                        .sum());
    }

    /** Adds a row's values, from one column on, to a row's hash. */
    public static long add(long hash, Rows rows, long row, int firstColumn) {
        long result = hash;
        for (int column = firstColumn; column < rows.schema().size(); column++) {
            result = rows.schema().field(column).type().equals(DataType.STRING)
                    ? add(result, requireNonNull(rows.getString(column, row)))
                    : add(result, rows.getLong(column, row));
        }
        return result;
    }

    public static long add(long hash, long value) {
        return Mixing.mix(hash + value);
    }

    public static long add(long hash, String value) {
        return add(hash, value.hashCode());
    }
}
