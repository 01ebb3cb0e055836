package dev.tenon.memory;

import static java.util.stream.Collectors.joining;

import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.text.Notation;
import dev.tenon.memory.internal.type.TypeAccess;
import dev.tenon.memory.internal.type.TypeAnnotation;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The type of a column. Values are little-endian and laid out as in Apache Arrow, except for short decimals
 * and the kinds from {@link Kind#TIME} on, which are read with {@link Rows#get} and made with {@link Column#ofValues}. */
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
        CELL,
        TIME,
        INTERVAL,
        DECIMAL256,
        LIST,
        MAP,
        STRUCT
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
    public static final DataType CELL = new DataType(Kind.CELL, 0, 0, List.of(), Notation.USUAL);

    /** Months, days and nanoseconds, each with its own sign. */
    public static final DataType INTERVAL = new DataType(Kind.INTERVAL, 0, 0);

    private static final int MAX_PRECISION = 38;
    private static final int MAX_SHORT_PRECISION = 18;
    private static final int MAX_256_PRECISION = 76;

    private final Kind kind;
    private final int precision;
    private final int scale;
    private final int bitWidth;
    private final List<Field> children;
    private final @Nullable TypeAnnotation annotation;

    static {
        new TypeAccess(
                        (type, annotation) ->
                                new DataType(type.kind, type.precision, type.scale, type.children, annotation),
                        type -> type.annotation)
                .lend();
    }

    private DataType(Kind kind, int precision, int scale) {
        this(kind, precision, scale, List.of(), null);
    }

    private DataType(Kind kind, int precision, int scale, List<Field> children, @Nullable TypeAnnotation annotation) {
        this.children = children;
        this.annotation = annotation;
        this.kind = kind;
        this.precision = precision;
        this.scale = scale;
        this.bitWidth = bitWidthOf(kind, precision);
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
        return new DataType(Kind.TIMESTAMP, 0, digits(unit));
    }

    /** A time of day, stored as 64-bit seconds, milliseconds, microseconds or nanoseconds since midnight. */
    public static DataType time(TimeUnit unit) {
        return new DataType(Kind.TIME, 0, digits(unit));
    }

    /** A decimal of 39 to 76 digits. Joins carry and match it, but do not compute with it. */
    public static DataType decimal256(int precision, int scale) {
        if (precision <= MAX_PRECISION || precision > MAX_256_PRECISION || scale < 0 || scale > precision) {
            throw new IllegalArgumentException("decimal256(" + precision + "," + scale
                    + ") is not a type: the precision must be 39 to 76, and the scale 0 to the precision");
        }
        return new DataType(Kind.DECIMAL256, precision, scale);
    }

    /** Any number of elements, which may be null. */
    public static DataType list(DataType element) {
        return nested(Kind.LIST, List.of(new Field("element", element, true)));
    }

    /** Any number of entries, whose values may be null. */
    public static DataType map(DataType key, DataType value) {
        return nested(Kind.MAP, List.of(new Field("key", key, false), new Field("value", value, true)));
    }

    /** Values under distinct names. Each may be null, whatever its field says. */
    public static DataType struct(List<Field> fields) {
        return nested(
                Kind.STRUCT,
                new Schema(fields.stream()
                                .map(field -> new Field(field.name(), field.type(), true))
                                .toList())
                        .fields());
    }

    private static DataType nested(Kind kind, List<Field> children) {
        return new DataType(kind, 0, 0, children, null);
    }

    private static int digits(TimeUnit unit) {
        return switch (unit) {
            case SECONDS -> 0;
            case MILLISECONDS -> 3;
            case MICROSECONDS -> 6;
            case NANOSECONDS -> 9;
            default -> throw new IllegalArgumentException("a timestamp counts seconds or a finer unit, not " + unit);
        };
    }

    public Kind kind() {
        return kind;
    }

    /** Returns the digits of a decimal, and 0 for other types. */
    public int precision() {
        return precision;
    }

    /** Returns the digits after the point of a decimal or of the seconds of a time or timestamp, and 0 for other types. */
    public int scale() {
        return scale;
    }

    /** Returns a list's element, a map's key and value, or a struct's fields. Other types have none. */
    public List<Field> children() {
        return children;
    }

    /** Returns the bits that one value takes in a column, or 0 where values vary in length. */
    public int bitWidth() {
        return bitWidth;
    }

    private static int bitWidthOf(Kind kind, int precision) {
        return switch (kind) {
            case BOOLEAN -> 1;
            case INT8 -> 8;
            case INT16 -> 16;
            case INT32, FLOAT, DATE -> 32;
            case INT64, DOUBLE, TIMESTAMP, TIME -> 64;
            case DECIMAL -> precision <= MAX_SHORT_PRECISION ? 64 : 128;
            case STRING, BINARY, CELL, INTERVAL, DECIMAL256, LIST, MAP, STRUCT -> 0;
        };
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DataType that
                && kind == that.kind
                && precision == that.precision
                && scale == that.scale
                && children.equals(that.children);
    }

    @Override
    public int hashCode() {
        return Objects.hash(kind, precision, scale, children);
    }

    @Override
    public String toString() {
        String name = kind.name().toLowerCase(Locale.ROOT);
        return switch (kind) {
            case DECIMAL, DECIMAL256 -> name + "(" + precision + "," + scale + ")";
            case TIMESTAMP, TIME -> name + "(" + scale + ")";
            case LIST, MAP, STRUCT ->
                children.stream()
                        .map(child ->
                                (kind == Kind.STRUCT ? Messages.printable(child.name()) + " " : "") + child.type())
                        .collect(joining(", ", name + "(", ")"));
            default -> name;
        };
    }
}
