package dev.tenon.memory.internal.table;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.Decimal256;
import dev.tenon.memory.internal.vector.Interval;
import dev.tenon.memory.internal.vector.NestedWriter;
import java.lang.foreign.MemorySegment;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Encodes Java objects as a column on the heap. */
public final class BoxedColumns {
    private static final long NOT_PLAIN = Long.MIN_VALUE;

    private BoxedColumns() {}

    public static Column encode(DataType type, List<? extends @Nullable Object> list) {
        @Nullable Object[] values = list.toArray();
        Column column = type.bitWidth() == 0 ? variable(type, values) : fixed(type, values);
        if (Arrays.stream(values).noneMatch(Objects::isNull)) {
            return column;
        }
        MemorySegment validity = ColumnWriter.onHeap(ColumnWriter.bytesFor(values.length, 1));
        for (int row = 0; row < values.length; row++) {
            ColumnWriter.putBit(validity, row, values[row] != null);
        }
        return column.withValidity(validity);
    }

    private static Column variable(DataType type, @Nullable Object[] values) {
        byte[][] encoded = new byte[values.length][];
        long[] offsets = new long[values.length + 1];

        for (int row = 0; row < values.length; row++) {
            Object value = values[row];
            encoded[row] = value == null ? new byte[0] : bytes(type, value, row);
            offsets[row + 1] = offsets[row] + encoded[row].length;
        }
        MemorySegment bytes = ColumnWriter.onHeap(offsets[values.length]);
        for (int row = 0; row < values.length; row++) {
            MemorySegment.copy(encoded[row], 0, bytes, JAVA_BYTE, offsets[row], encoded[row].length);
        }
        return Column.ofVariable(type, values.length, MemorySegment.ofArray(offsets), bytes);
    }

    private static byte[] bytes(DataType type, Object value, int row) {
        return switch (type.kind()) {
            case DECIMAL256 -> Decimal256.encode(lanes(type, value));
            case LIST, MAP, STRUCT -> nested(type, value, row);
            case DataType.Kind kind -> {
                byte[] bytes = switch (value) {
                    case byte[] own when kind == DataType.Kind.BINARY -> own;
                    case String text
                    when kind == DataType.Kind.INTERVAL ->
                        Interval.parse(text).map(Interval::toBytes).orElse(null);
                    case String text when kind != DataType.Kind.BINARY -> utf8(text, row);
                    default -> null;
                };
                if (bytes == null) {
                    throw misfit(type, value);
                }
                yield bytes;
            }
        };
    }

    private static byte[] nested(DataType type, Object value, int row) {
        MemorySegment[] held = {ColumnWriter.onHeap(0)};
        NestedWriter writer = new NestedWriter(
                (bytes, _) -> held[0] = ColumnWriter.onHeap(2 * bytes).copyFrom(held[0]));
        List<Field> children = type.children();
        switch (value) {
            case List<?> elements
            when type.kind() == DataType.Kind.LIST ->
                elements.forEach(element -> put(children.getFirst(), element, row, writer));
            case Map<?, ?> entries
            when type.kind() == DataType.Kind.MAP ->
                entries.forEach((key, mapped) -> {
                    put(children.getFirst(), key, row, writer);
                    put(children.getLast(), mapped, row, writer);
                });
            case Map<?, ?> fields
            when type.kind() == DataType.Kind.STRUCT
                    && new Schema(children).names().containsAll(fields.keySet()) ->
                children.forEach(field -> put(field, fields.get(field.name()), row, writer));
            default -> throw misfit(type, value);
        }
        return writer.written().toArray(JAVA_BYTE);
    }

    private static void put(Field child, @Nullable Object value, int row, NestedWriter writer) {
        DataType type = child.type();
        if (value == null && !child.nullable()) {
            throw misfit(type, null);
        }
        if (value == null) {
            writer.putNull();
        } else if (type.bitWidth() == 0) {
            writer.putBytes(MemorySegment.ofArray(bytes(type, value, row)));
        } else {
            BigInteger lanes = lanes(type, value);
            writer.putFixed(type, lanes.longValue(), lanes.shiftRight(Long.SIZE).longValue());
        }
    }

    /** Java would encode half a surrogate pair as a question mark, which then matched one. */
    private static byte[] utf8(String text, int row) {
        for (int at = 0; at < text.length(); ) {
            int point = text.codePointAt(at);
            if (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE) {
                throw new IllegalArgumentException("the text of row " + row + " is not valid Unicode: its character "
                        + at + " is half of a surrogate pair; repair it, or pass its bytes in a binary column");
            }
            at += Character.charCount(point);
        }
        return text.getBytes(UTF_8);
    }

    private static Column fixed(DataType type, @Nullable Object[] values) {
        MemorySegment segment = ColumnWriter.onHeap(ColumnWriter.bytesFor(values.length, type.bitWidth()));
        for (int row = 0; row < values.length; row++) {
            Object value = values[row];
            long word = plainWord(type, value);
            if (word != NOT_PLAIN) {
                ColumnWriter.put(type, segment, row, word, word >> 63);
            } else if (value != null) {
                BigInteger lanes = lanes(type, value);
                ColumnWriter.put(
                        type,
                        segment,
                        row,
                        lanes.longValue(),
                        lanes.shiftRight(Long.SIZE).longValue());
            }
        }
        return Column.of(type, values.length, segment);
    }

    /** Encodes the usual values without the exact arithmetic of {@link #lanes}. */
    private static long plainWord(DataType type, @Nullable Object value) {
        DataType.Kind kind = type.kind();
        return switch (value) {
            case Long number when kind == DataType.Kind.INT64 -> number;
            case Integer number when kind == DataType.Kind.INT32 || kind == DataType.Kind.INT64 -> number;
            case Double number when kind == DataType.Kind.DOUBLE -> Double.doubleToRawLongBits(number);
            case LocalDate date
            when kind == DataType.Kind.DATE && date.toEpochDay() == (int) date.toEpochDay() -> date.toEpochDay();
            case Instant instant
            when kind == DataType.Kind.TIMESTAMP
                    && type.scale() == 6
                    && instant.getNano() % 1000 == 0
                    && Math.abs(instant.getEpochSecond()) < 1L << 40 ->
                instant.getEpochSecond() * 1_000_000 + instant.getNano() / 1000;
            case BigDecimal decimal
            when kind == DataType.Kind.DECIMAL
                    && decimal.scale() == type.scale()
                    && decimal.precision() <= Math.min(type.precision(), 18) ->
                decimal.scaleByPowerOfTen(type.scale()).longValue();
            case null, default -> NOT_PLAIN;
        };
    }

    private static BigInteger lanes(DataType type, Object value) {
        DataType.Kind kind = type.kind();
        if (kind == DataType.Kind.BOOLEAN && value instanceof Boolean flag) {
            return flag ? BigInteger.ONE : BigInteger.ZERO;
        }
        if ((kind == DataType.Kind.FLOAT && value instanceof Float)
                || (kind == DataType.Kind.DOUBLE && value instanceof Double)) {
            return BigInteger.valueOf(Double.doubleToRawLongBits(((Number) value).doubleValue()));
        }
        BigDecimal exact = switch (kind) {
            case INT8, INT16, INT32, INT64 ->
                switch (value) {
                    case Long _, Integer _, Short _, Byte _ -> BigDecimal.valueOf(((Number) value).longValue());
                    default -> null;
                };
            case TIME -> value instanceof LocalTime time ? BigDecimal.valueOf(time.toNanoOfDay(), 9) : null;
            case DECIMAL, DECIMAL256 -> value instanceof BigDecimal decimal ? decimal : null;
            case DATE -> value instanceof LocalDate date ? BigDecimal.valueOf(date.toEpochDay()) : null;
            case TIMESTAMP ->
                value instanceof Instant instant
                        ? BigDecimal.valueOf(instant.getEpochSecond()).add(BigDecimal.valueOf(instant.getNano(), 9))
                        : null;
            default -> null;
        };
        if (exact == null
                || exact.stripTrailingZeros().scale() > type.scale()
                || (type.precision() > 0
                        && exact.signum() != 0
                        && (long) exact.precision() - exact.scale() > type.precision() - type.scale())) {
            throw misfit(type, value);
        }
        BigInteger unscaled = exact.movePointRight(type.scale()).toBigIntegerExact();
        if (kind != DataType.Kind.DECIMAL256 && unscaled.bitLength() >= type.bitWidth()) {
            throw misfit(type, value);
        }
        return unscaled;
    }

    private static IllegalArgumentException misfit(DataType type, @Nullable Object value) {
        return new IllegalArgumentException("a " + type + " column cannot hold " + Messages.quote(String.valueOf(value))
                + " exactly; convert the value or choose another type");
    }
}
