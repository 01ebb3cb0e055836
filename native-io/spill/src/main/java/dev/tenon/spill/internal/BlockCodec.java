package dev.tenon.spill.internal;

import dev.tenon.memory.internal.offheap.Raw;
import java.util.function.Function;
import java.util.zip.CRC32C;
import org.agrona.BitUtil;

/**
 * Encodes and decodes the blocks of spill files, in place.
 *
 * <pre>
 * | stamp (4) | CRC-32C of the payload (4) | bytes of payload (8) | payload ... | zeros to a multiple of 4 KiB, 8 or more |
 * </pre>
 *
 * <p>The stamp depends on where and when the block was written, so that stale or misplaced bytes cannot pass for it.
 */
public final class BlockCodec {
    public static final int HEADER_BYTES = 16;

    /** The header, and the word after the payload that makes it safe to read strings eight bytes at a time. */
    public static final int FRAME_BYTES = HEADER_BYTES + Long.BYTES;

    /** The kernel writes whole pages without reading what they replace. */
    public static final int ALIGNMENT = 4096;

    private static final int CHECKSUM_OFFSET = Integer.BYTES;
    private static final int LENGTH_OFFSET = Long.BYTES;

    private BlockCodec() {}

    /** Returns the size of the block that holds this payload. */
    public static long blockBytes(long payloadBytes) {
        return BitUtil.align(payloadBytes + FRAME_BYTES, ALIGNMENT);
    }

    /** Frames the payload that a block holds, and clears the rest, so that no old memory goes to disk. */
    static void encode(long block, long payloadBytes, int stamp) {
        assert payloadBytes > 0;

        Raw.zero(block + HEADER_BYTES + payloadBytes, blockBytes(payloadBytes) - HEADER_BYTES - payloadBytes);
        Raw.putInt(block, stamp);
        Raw.putInt(block + CHECKSUM_OFFSET, checksum(block, payloadBytes));
        Raw.putLong(block + LENGTH_OFFSET, payloadBytes);
    }

    /** Verifies a block that ends within {@code maxBytes}, and returns its size. {@code damaged} makes the error. */
    static long decode(long block, long maxBytes, int stamp, Function<String, RuntimeException> damaged) {

        if (Raw.getInt(block) != stamp) {
            throw damaged.apply("a block is not the one that was written there");
        }
        long payloadBytes = Raw.getLong(block + LENGTH_OFFSET);
        if (payloadBytes <= 0 || payloadBytes > maxBytes - FRAME_BYTES) {
            throw damaged.apply("a block has an impossible length");
        }
        if (Raw.getInt(block + CHECKSUM_OFFSET) != checksum(block, payloadBytes)) {
            throw damaged.apply("a block fails its checksum");
        }
        return blockBytes(payloadBytes);
    }

    private static int checksum(long block, long payloadBytes) {
        CRC32C crc = new CRC32C();
        crc.update(Raw.slice(block + HEADER_BYTES, payloadBytes).asByteBuffer());
        return (int) crc.getValue();
    }
}
