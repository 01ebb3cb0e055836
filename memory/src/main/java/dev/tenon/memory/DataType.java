package dev.tenon.memory;

import dev.tenon.memory.internal.text.Notation;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The type of a column. Values are little-endian and laid out as in Apache Arrow, except for short decimals. */
public final class DataType {
    /** The family of a type. Later releases may add kinds. */
    public enum Kind {
        BOOLEAN,
        INT8,
        INT16,
        INT32,
        INT64,
        FLOAT,
        DOUBLE,
        DECIMAL,
        DATE,
        TIMESTAMP,
        STRING,
        BINARY,
        CELL
    }

    /** One bit a value, least significant bit first. */
    public static final DataType BOOLEAN = new DataType(Kind.BOOLEAN, 0, 0);

    public static final DataType INT8 = new DataType(Kind.INT8, 0, 0);
    public static final DataType INT16 = new DataType(Kind.INT16, 0, 0);
    public static final DataType INT32 = new DataType(Kind.INT32, 0, 0);
    public static final DataType INT64 = new DataType(Kind.INT64, 0, 0);
    public static final DataType FLOAT = new DataType(Kind.FLOAT, 0, 0);
    public static final DataType DOUBLE = new DataType(Kind.DOUBLE, 0, 0);

    /** Days since 1970-01-01, in 32 bits. */
    public static final DataType DATE = new DataType(Kind.DATE, 0, 0);

    /** UTF-8 text. */
    public static final DataType STRING = new DataType(Kind.STRING, 0, 0);

    public static final DataType BINARY = new DataType(Kind.BINARY, 0, 0);

    /** UTF-8 text of no declared type, as in a CSV file. It is read as a number or date where its use asks for one. */
    public static final DataType CELL = new DataType(Kind.CELL, 0, 0);

    private static final int MAX_PRECISION = 38;
    private static final int MAX_SHORT_PRECISION = 18;

    private final Kind kind;
    private final int precision;
    private final int scale;
    private final Notation notation;

    static {
        Notation.lend(new Notation.Access(notation -> new DataType(Kind.CELL, 0, 0, notation), type -> type.notation));
    }

    private DataType(Kind kind, int precision, int scale) {
        this(kind, precision, scale, Notation.USUAL);
    }

    private DataType(Kind kind, int precision, int scale, Notation notation) {
        this.notation = notation;
        this.kind = kind;
        this.precision = precision;
        this.scale = scale;
    }

    /** A decimal, stored unscaled: in 8 bytes up to a precision of 18 digits, and in 16 bytes up to 38. */
    public static DataType decimal(int precision, int scale) {
        if (precision < 1 || precision > MAX_PRECISION || scale < 0 || scale > precision) {
            throw new IllegalArgumentException("decimal(" + precision + "," + scale
                    + ") is not a type: the precision must be 1 to 38, and the scale 0 to the precision");
        }
        return new DataType(Kind.DECIMAL, precision, scale);
    }

    /** An instant, stored as 64-bit seconds, milliseconds, microseconds or nanoseconds since 1970-01-01T00:00Z. */
    public static DataType timestamp(TimeUnit unit) {
        int digits = switch (unit) {
            case SECONDS -> 0;
            case MILLISECONDS -> 3;
            case MICROSECONDS -> 6;
            case NANOSECONDS -> 9;
            default -> throw new IllegalArgumentException("a timestamp counts seconds or a finer unit, not " + unit);
        };
        return new DataType(Kind.TIMESTAMP, 0, digits);
    }

    public Kind kind() {
        return kind;
    }

    /** Returns the digits of a decimal, and 0 for other types. */
    public int precision() {
        return precision;
    }

    /** Returns the digits after the point of a decimal or of a timestamp's seconds, and 0 for other types. */
    public int scale() {
        return scale;
    }

    /** Returns the bits that one value takes in a column, or 0 where values vary in length. */
    public int bitWidth() {
        return switch (kind) {
            case BOOLEAN -> 1;
            case INT8 -> 8;
            case INT16 -> 16;
            case INT32, FLOAT, DATE -> 32;
            case INT64, DOUBLE, TIMESTAMP -> 64;
            case DECIMAL -> precision <= MAX_SHORT_PRECISION ? 64 : 128;
            case STRING, BINARY, CELL -> 0;
        };
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DataType that
                && kind == that.kind
                && precision == that.precision
                && scale == that.scale;
    }

    @Override
    public int hashCode() {
        return Objects.hash(kind, precision, scale);
    }

    @Override
    public String toString() {
        return switch (kind) {
            case DECIMAL -> "decimal(" + precision + "," + scale + ")";
            case TIMESTAMP -> "timestamp(" + scale + ")";
            default -> kind.name().toLowerCase(Locale.ROOT);
        };
    }
}
