package dev.tenon.parquet.internal.write;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;

/** Something that Parquet's own classes can write. */
interface Thrift {
    void writeTo(OutputStream out) throws IOException;

    static byte[] bytes(Thrift structure) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try {
            structure.writeTo(out);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return out.toByteArray();
    }
}
