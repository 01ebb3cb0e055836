package dev.tenon.spill.internal;

import dev.tenon.memory.internal.offheap.Raw;

/** Reads and writes the fields of a block's header, in the machine's byte order. For one thread at a time. */
sealed class HeaderCodec permits ChronicleCodec {
    static final int CHECKSUM_OFFSET = Integer.BYTES;
    static final int LENGTH_OFFSET = Long.BYTES;

    /** What a block says of its payload. */
    record Header(int stamp, int checksum, long payloadBytes) {}

    void write(long block, Header header) {
        Raw.putInt(block, header.stamp);
        Raw.putInt(block + CHECKSUM_OFFSET, header.checksum);
        Raw.putLong(block + LENGTH_OFFSET, header.payloadBytes);
    }

    Header read(long block) {
        return new Header(Raw.getInt(block), Raw.getInt(block + CHECKSUM_OFFSET), Raw.getLong(block + LENGTH_OFFSET));
    }
}
