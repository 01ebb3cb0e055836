package dev.tenon.spill.internal;

import dev.tenon.memory.internal.offheap.Raw;
import java.util.logging.Level;
import java.util.logging.Logger;
import net.openhft.chronicle.bytes.PointerBytesStore;

/** The same header, through Chronicle Bytes. Making the first one loads Chronicle, which takes about half a second. */
final class ChronicleCodec extends HeaderCodec {
    /** Chronicle warns, as it loads, that it cannot free direct buffers. Tenon gives it none. Held so that its level lasts. */
    private static final Logger CLEANER_LOG =
            Logger.getLogger("net.openhft.chronicle.core.internal.cleaner.ReflectionBasedByteBufferCleanerService");

    private final PointerBytesStore bytes;

    ChronicleCodec() {
        CLEANER_LOG.setLevel(Level.SEVERE);
        bytes = new PointerBytesStore();
    }

    @Override
    void write(long block, Header header) {
        pointAt(block);
        bytes.writeInt(0, header.stamp())
                .writeInt(CHECKSUM_OFFSET, header.checksum())
                .writeLong(LENGTH_OFFSET, header.payloadBytes());
    }

    @Override
    Header read(long block) {
        pointAt(block);
        return new Header(bytes.readInt(0), bytes.readInt(CHECKSUM_OFFSET), bytes.readLong(LENGTH_OFFSET));
    }

    private void pointAt(long block) {
        bytes.set(Raw.slice(block, BlockCodec.HEADER_BYTES).address(), BlockCodec.HEADER_BYTES);
    }
}
