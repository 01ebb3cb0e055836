package dev.tenon.arrow.internal.read;

import dev.tenon.memory.DataType;
import java.util.concurrent.TimeUnit;
import org.apache.arrow.vector.types.FloatingPointPrecision;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.jspecify.annotations.Nullable;

/** Finds Tenon's type for one of Arrow's. */
final class Types {
    private Types() {}

    /** Returns null if there is none. */
    static @Nullable DataType of(ArrowType type) {
        return switch (type) {
            case ArrowType.Bool _ -> DataType.BOOLEAN;
            case ArrowType.Null _ -> DataType.INT32;
            case ArrowType.Int integer -> integer(integer.getBitWidth() * (integer.getIsSigned() ? 1 : 2));
            case ArrowType.FloatingPoint real ->
                real.getPrecision() == FloatingPointPrecision.DOUBLE ? DataType.DOUBLE : DataType.FLOAT;
            case ArrowType.Decimal decimal -> decimal(decimal);
            case ArrowType.Date _ -> DataType.DATE;
            case ArrowType.Timestamp time ->
                DataType.timestamp(
                        switch (time.getUnit()) {
                            case SECOND -> TimeUnit.SECONDS;
                            case MILLISECOND -> TimeUnit.MILLISECONDS;
                            case MICROSECOND -> TimeUnit.MICROSECONDS;
                            case NANOSECOND -> TimeUnit.NANOSECONDS;
                        });
            case ArrowType.Utf8 _, ArrowType.LargeUtf8 _, ArrowType.Utf8View _ -> DataType.STRING;
            case ArrowType.Binary _, ArrowType.LargeBinary _, ArrowType.BinaryView _, ArrowType.FixedSizeBinary _ ->
                DataType.BINARY;
            default -> null;
        };
    }

    static DataType integer(int bits) {
        return switch (bits) {
            case Byte.SIZE -> DataType.INT8;
            case Short.SIZE -> DataType.INT16;
            case Integer.SIZE -> DataType.INT32;
            case Long.SIZE -> DataType.INT64;
            default -> DataType.decimal(20, 0);
        };
    }

    private static @Nullable DataType decimal(ArrowType.Decimal type) {
        boolean fits = type.getBitWidth() == 128
                && type.getPrecision() <= 38
                && type.getScale() >= 0
                && type.getScale() <= type.getPrecision();
        return fits ? DataType.decimal(type.getPrecision(), type.getScale()) : null;
    }
}
