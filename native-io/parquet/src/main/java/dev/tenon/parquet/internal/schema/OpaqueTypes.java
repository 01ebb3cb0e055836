package dev.tenon.parquet.internal.schema;

import dev.tenon.memory.DataType;
import dev.tenon.memory.internal.type.TypeAnnotation;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Base64;
import org.apache.parquet.format.LogicalType;
import org.jspecify.annotations.Nullable;
import shaded.parquet.org.apache.thrift.TException;

/** Carries the logical types that mean nothing to a join, such as a geometry or a variant, from one footer to another. */
public final class OpaqueTypes {
    private OpaqueTypes() {}

    /** Returns the type with a note of the logical one, if that is of those kinds. */
    public static DataType annotate(DataType stored, @Nullable LogicalType logical) {
        if (logical == null
                || !(logical.isSetBSON()
                        || logical.isSetGEOMETRY()
                        || logical.isSetGEOGRAPHY()
                        || logical.isSetVARIANT())) {
            return stored;
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            ThriftTransport.encode(logical, bytes);
        } catch (IOException _) {
            return stored;
        }
        return TypeAnnotation.annotate(
                stored, new TypeAnnotation.ParquetType(Base64.getEncoder().encodeToString(bytes.toByteArray())));
    }

    public static @Nullable LogicalType of(DataType type) {
        if (!(TypeAnnotation.of(type) instanceof TypeAnnotation.ParquetType(String encoded))) {
            return null;
        }
        LogicalType logical = new LogicalType();
        try {
            ThriftTransport.decode(
                    logical, new ByteArrayInputStream(Base64.getDecoder().decode(encoded)), encoded.length());
        } catch (TException impossible) {
            throw new IllegalStateException(impossible);
        }
        return logical;
    }
}
