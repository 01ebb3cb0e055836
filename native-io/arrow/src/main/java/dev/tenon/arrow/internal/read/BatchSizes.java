package dev.tenon.arrow.internal.read;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.arrow.vector.ipc.ReadChannel;
import org.apache.arrow.vector.ipc.message.MessageMetadataResult;
import org.apache.arrow.vector.ipc.message.MessageSerializer;

/** What to expect of a file: its rows, and the memory that one batch takes with its dictionaries. */
record BatchSizes(long rows, long batchBytes) {
    static final BatchSizes UNKNOWN = new BatchSizes(-1, 0);

    /** Reads the messages from {@code start} up to the first batch, but not their bodies, and takes the others to be like it. */
    static BatchSizes measure(FileChannel file, long start) throws IOException {
        long bytes = 0;
        for (long at = start; ; ) {
            MessageMetadataResult message = MessageSerializer.readMessage(new ReadChannel(file.position(at)));
            if (message == null) {
                return new BatchSizes(0, bytes);
            }
            long body = file.position();
            long end = body + message.getMessageBodyLength();
            if (end < body || end > file.size()) {
                throw new EOFException("a batch ends past the end of the file");
            }
            bytes += end - body;
            if (message.headerType() == MessageHeader.RecordBatch) {
                RecordBatch batch = (RecordBatch) message.getMessage().header(new RecordBatch());
                long batches = Math.max(1, Math.round((double) (file.size() - at) / (double) (end - at)));
                return new BatchSizes(Math.max(0, batches * batch.length()), bytes + unpackedBytes(batch, file, body));
            }
            at = end;
        }
    }

    /** A compressed buffer starts with its plain length. */
    private static long unpackedBytes(RecordBatch batch, FileChannel file, long body) throws IOException {
        long bytes = 0;
        for (int index = 0; batch.compression() != null && index < batch.buffersLength(); index++) {
            ByteBuffer length = ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
            if (batch.buffers(index).length() > 0
                    && file.read(length, body + batch.buffers(index).offset()) == Long.BYTES) {
                bytes += Math.clamp(length.getLong(0), 0, 1L << 36);
            }
        }
        return bytes;
    }
}
