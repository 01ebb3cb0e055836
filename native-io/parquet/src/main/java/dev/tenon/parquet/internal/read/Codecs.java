package dev.tenon.parquet.internal.read;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;

import dev.tenon.parquet.internal.decode.Malformed;
import io.airlift.compress.v3.Decompressor;
import io.airlift.compress.v3.lz4.Lz4Decompressor;
import io.airlift.compress.v3.lzo.LzoDecompressor;
import io.airlift.compress.v3.snappy.SnappyDecompressor;
import io.airlift.compress.v3.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.util.EnumMap;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.format.CompressionCodec;
import org.brotli.dec.BrotliInputStream;

/** One reader's decompressors, each loaded when it is first needed. */
final class Codecs {
    private static final int HADOOP_HEADER_BYTES = 8;
    private static final int TRANSFER_BYTES = 64 << 10;
    private static final ValueLayout.OfInt BIG_ENDIAN = JAVA_INT_UNALIGNED.withOrder(ByteOrder.BIG_ENDIAN);

    private final Map<CompressionCodec, Decompressor> loaded = new EnumMap<>(CompressionCodec.class);

    /** Fills the whole target. */
    void decompress(CompressionCodec codec, MemorySegment source, MemorySegment target) {
        long bytes;
        try {
            bytes = switch (codec) {
                case GZIP -> drain(new GZIPInputStream(stream(source), TRANSFER_BYTES), target);
                case BROTLI -> drain(new BrotliInputStream(stream(source)), target);
                case LZ4, LZO ->
                    isFramed(source, target.byteSize())
                            ? framed(codec, source, target)
                            : of(codec).decompress(source, target);
                default -> of(codec).decompress(source, target);
            };
        } catch (IOException | RuntimeException _) {
            bytes = -1;
        }
        Malformed.unless(bytes == target.byteSize(), "a page cannot be decompressed");
    }

    private Decompressor of(CompressionCodec codec) {
        return loaded.computeIfAbsent(codec, _ -> switch (codec) {
            case SNAPPY -> SnappyDecompressor.create();
            case ZSTD -> ZstdDecompressor.create();
            case LZO -> new LzoDecompressor();
            default -> Lz4Decompressor.create();
        });
    }

    /** Hadoop puts the plain and the stored size before each block. Other writers use the same codec's name without. */
    private static boolean isFramed(MemorySegment source, long plainBytes) {
        long at = 0;
        long plain = 0;
        while (at + HADOOP_HEADER_BYTES <= source.byteSize()) {
            plain += Integer.toUnsignedLong(source.get(BIG_ENDIAN, at));
            at += HADOOP_HEADER_BYTES + Integer.toUnsignedLong(source.get(BIG_ENDIAN, at + Integer.BYTES));
        }
        return at == source.byteSize() && plain == plainBytes;
    }

    private long framed(CompressionCodec codec, MemorySegment source, MemorySegment target) {
        long done = 0;
        for (long at = 0; at < source.byteSize(); ) {
            int stored = source.get(BIG_ENDIAN, at + Integer.BYTES);
            done += of(codec).decompress(source.asSlice(at + HADOOP_HEADER_BYTES, stored), target.asSlice(done));
            at += HADOOP_HEADER_BYTES + stored;
        }
        return done;
    }

    private static InputStream stream(MemorySegment source) {
        return new ByteArrayInputStream(source.toArray(JAVA_BYTE));
    }

    private static long drain(InputStream stream, MemorySegment target) throws IOException {
        try (stream) {
            byte[] transfer = new byte[TRANSFER_BYTES];
            long done = 0;
            for (int count = stream.read(transfer); count >= 0; count = stream.read(transfer)) {
                MemorySegment.copy(transfer, 0, target, JAVA_BYTE, done, count);
                done += count;
            }
            return done;
        }
    }
}
