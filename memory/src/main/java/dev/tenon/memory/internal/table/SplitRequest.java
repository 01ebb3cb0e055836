package dev.tenon.memory.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.memory.DataException;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.SplitSource;
import dev.tenon.memory.internal.scan.ValueRange;
import dev.tenon.memory.internal.vector.Values;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a split is told, in the terms of the public API. */
record SplitRequest(Schema columns, List<SplitSource.Range> ranges) implements SplitSource.Request {
    /** A bound that has no value of its column's class is left out, which only widens the range. */
    static SplitRequest of(Schema whole, Schema columns, List<ValueRange> ranges) {
        return new SplitRequest(
                columns,
                ranges.stream()
                        .map(range -> {
                            Field field = whole.field(range.column());
                            return new SplitSource.Range(
                                    field.name(), boxed(field.type(), range.min()), boxed(field.type(), range.max()));
                        })
                        .toList());
    }

    private static @Nullable Object boxed(DataType type, @Nullable Object bound) {
        try {
            return switch (bound) {
                case Long word
                when type.bitWidth() > 1
                        && word != Long.MIN_VALUE
                        && word != Long.MAX_VALUE
                        && (type.kind() != DataType.Kind.DATE || word == word.intValue()) ->
                    Values.box(type, word, word >> 63);
                // Rounding keeps the order, so no float in the range falls outside the rounded one.
                case Double real -> Values.box(type, Double.doubleToRawLongBits(real), 0);
                case byte[] bytes when type.kind() == DataType.Kind.BINARY -> bytes.clone();
                case byte[] bytes
                when type.kind() == DataType.Kind.STRING || type.kind() == DataType.Kind.CELL ->
                    UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
                case null, default -> null;
            };
        } catch (CharacterCodingException | DataException noSuchValue) {
            return null;
        }
    }
}
