package dev.tenon.spill.internal;

import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.platform.EngineThreads;
import dev.tenon.memory.internal.platform.JvmFlags;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.zip.CRC32C;
import org.agrona.BitUtil;

/**
 * Encodes and decodes the blocks of spill files, in place. For one thread at a time.
 *
 * <pre>
 * | stamp (4) | CRC-32C of the payload (4) | bytes of payload (8) | payload ... | zeros to a multiple of 4 KiB, 8 or more |
 * </pre>
 *
 * <p>The stamp depends on where and when the block was written, so that stale or misplaced bytes cannot pass for it.
 *
 * <p>Chronicle Bytes codes the headers in a JVM that asks for it, as Tenon's launchers do. It keeps a thread and a class loader for
 * the life of the process, which a library must not do unasked. No block waits for it to load: the bytes are the same without it.
 */
public final class BlockCodec {
    public static final int HEADER_BYTES = 16;

    /** The header, and the word after the payload that makes it safe to read strings eight bytes at a time. */
    public static final int FRAME_BYTES = HEADER_BYTES + Long.BYTES;

    /** The kernel writes whole pages without reading what they replace. */
    public static final int ALIGNMENT = 4096;

    private static final AtomicBoolean LOADS_CHRONICLE =
            new AtomicBoolean(Boolean.getBoolean("tenon.chronicle") && JvmFlags.ALLOWS_UNSAFE);

    private static volatile boolean chronicleLoaded;

    private HeaderCodec headers = new HeaderCodec();

    BlockCodec() {
        if (LOADS_CHRONICLE.getAndSet(false)) {
            EngineThreads.detached("tenon-spill-warm-up", BlockCodec::loadChronicle)
                    .start();
        }
    }

    /** Returns the size of the block that holds this payload. */
    public static long blockBytes(long payloadBytes) {
        return BitUtil.align(payloadBytes + FRAME_BYTES, ALIGNMENT);
    }

    /** Frames the payload that a block holds, and clears the rest, so that no old memory goes to disk. */
    void encode(long block, long payloadBytes, int stamp) {
        assert payloadBytes > 0;

        Raw.zero(block + HEADER_BYTES + payloadBytes, blockBytes(payloadBytes) - HEADER_BYTES - payloadBytes);
        headers().write(block, new HeaderCodec.Header(stamp, checksum(block, payloadBytes), payloadBytes));
    }

    /** Verifies a block that ends within {@code maxBytes}, and returns its size. {@code damaged} makes the error. */
    long decode(long block, long maxBytes, int stamp, Function<String, RuntimeException> damaged) {

        HeaderCodec.Header header = headers().read(block);
        if (header.stamp() != stamp) {
            throw damaged.apply("a block is not the one that was written there");
        }
        long payloadBytes = header.payloadBytes();
        if (payloadBytes <= 0 || payloadBytes > maxBytes - FRAME_BYTES) {
            throw damaged.apply("a block has an impossible length");
        }
        if (header.checksum() != checksum(block, payloadBytes)) {
            throw damaged.apply("a block fails its checksum");
        }
        return blockBytes(payloadBytes);
    }

    private HeaderCodec headers() {
        if (chronicleLoaded && !(headers instanceof ChronicleCodec)) {
            headers = new ChronicleCodec();
        }
        return headers;
    }

    static void loadChronicle() {
        try (MemoryContext memory = MemoryContext.standalone(Long.MAX_VALUE)) {
            new ChronicleCodec()
                    .write(memory.allocate(HEADER_BYTES, "a header").address(), new HeaderCodec.Header(0, 0, 0));
        }
        chronicleLoaded = true;
    }

    private static int checksum(long block, long payloadBytes) {
        CRC32C crc = new CRC32C();
        crc.update(Raw.slice(block + HEADER_BYTES, payloadBytes).asByteBuffer());
        return (int) crc.getValue();
    }
}
