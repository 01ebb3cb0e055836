package dev.tenon.parquet.internal.schema;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.apache.parquet.format.InterningProtocol;
import shaded.parquet.org.apache.thrift.TBase;
import shaded.parquet.org.apache.thrift.TConfiguration;
import shaded.parquet.org.apache.thrift.TException;
import shaded.parquet.org.apache.thrift.protocol.TCompactProtocol;
import shaded.parquet.org.apache.thrift.transport.TEndpointTransport;
import shaded.parquet.org.apache.thrift.transport.TTransportException;

/** Reads and writes Parquet's structures on streams. Thrift's own transport would load SLF4J, which warns a program that has no provider. */
public final class ThriftTransport extends TEndpointTransport {
    private final InputStream in;
    private final OutputStream out;

    private ThriftTransport(InputStream in, OutputStream out, long maxBytes) throws TTransportException {
        super(new TConfiguration(
                Math.clamp(maxBytes, 1, Integer.MAX_VALUE),
                TConfiguration.DEFAULT_MAX_FRAME_SIZE,
                TConfiguration.DEFAULT_RECURSION_DEPTH));
        this.in = in;
        this.out = out;
    }

    /** Refuses a string or a list that claims more than {@code maxBytes}, before it is allocated. */
    public static <T extends TBase<?, ?>> T decode(T into, InputStream in, long maxBytes) throws TException {
        into.read(new InterningProtocol(new TCompactProtocol(
                new ThriftTransport(in, OutputStream.nullOutputStream(), maxBytes), maxBytes, maxBytes)));
        return into;
    }

    public static void encode(TBase<?, ?> structure, OutputStream out) throws IOException {
        try {
            structure.write(
                    new TCompactProtocol(new ThriftTransport(InputStream.nullInputStream(), out, Integer.MAX_VALUE)));
        } catch (TException failed) {
            throw new IOException(failed);
        }
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws TTransportException {
        try {
            int count = in.read(bytes, offset, length);
            if (count < 0) {
                throw new TTransportException(TTransportException.END_OF_FILE);
            }
            return count;
        } catch (IOException failed) {
            throw new TTransportException(failed);
        }
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws TTransportException {
        try {
            out.write(bytes, offset, length);
        } catch (IOException failed) {
            throw new TTransportException(failed);
        }
    }

    @Override
    public boolean isOpen() {
        return true;
    }

    @Override
    public void open() {}

    @Override
    public void close() {}
}
