package dev.tenon.arrow.internal.read;

import dev.tenon.arrow.internal.ArrowMemory;
import io.airlift.compress.v3.Decompressor;
import io.airlift.compress.v3.lz4.Lz4FrameDecompressor;
import io.airlift.compress.v3.zstd.ZstdDecompressor;
import java.lang.foreign.MemorySegment;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.compression.AbstractCompressionCodec;
import org.apache.arrow.vector.compression.CompressionCodec;
import org.apache.arrow.vector.compression.CompressionUtil;
import org.apache.arrow.vector.compression.NoCompressionCodec;

/** Reads the LZ4 and Zstandard buffers of IPC files. */
final class Decompression extends AbstractCompressionCodec {
    static final CompressionCodec.Factory FACTORY = new CompressionCodec.Factory() {
        @Override
        public CompressionCodec createCodec(CompressionUtil.CodecType type) {
            return type == CompressionUtil.CodecType.NO_COMPRESSION
                    ? NoCompressionCodec.INSTANCE
                    : new Decompression(type);
        }

        @Override
        public CompressionCodec createCodec(CompressionUtil.CodecType type, int level) {
            return createCodec(type);
        }
    };

    private final CompressionUtil.CodecType type;
    private final Decompressor decompressor;

    private Decompression(CompressionUtil.CodecType type) {
        this.type = type;
        this.decompressor =
                type == CompressionUtil.CodecType.ZSTD ? ZstdDecompressor.create() : Lz4FrameDecompressor.create();
    }

    @Override
    public CompressionUtil.CodecType getCodecType() {
        return type;
    }

    @Override
    protected ArrowBuf doCompress(BufferAllocator allocator, ArrowBuf plain) {
        throw new UnsupportedOperationException("only readers have this codec");
    }

    @Override
    protected ArrowBuf doDecompress(BufferAllocator allocator, ArrowBuf stored) {
        long bytes = readUncompressedLength(stored);
        ArrowBuf plain = allocator.buffer(bytes);
        try {
            MemorySegment source = ArrowMemory.view(stored).asSlice(Long.BYTES, stored.writerIndex() - Long.BYTES);
            if (decompressor.decompress(source, ArrowMemory.view(plain).asSlice(0, bytes)) != bytes) {
                throw new IllegalArgumentException("a buffer is shorter than it says");
            }
            return plain.writerIndex(bytes);
        } catch (RuntimeException failed) {
            plain.close();
            throw failed;
        }
    }
}
