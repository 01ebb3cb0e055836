package dev.tenon.parquet.internal.write;

import dev.tenon.memory.internal.offheap.Raw;
import io.airlift.compress.v3.Compressor;
import io.airlift.compress.v3.snappy.SnappyCompressor;

/**
 * Compresses one column's pages. Snappy is slowest on what it barely shrinks, such as hexadecimal text. So after a page of which it
 * saved less than an eighth, the next few are stored as its literals, as long as a sample of each does no better. For one thread.
 */
final class PageCompressor {
    private static final int PAGES_BETWEEN_TRIALS = 31;
    private static final int SAMPLE_BYTES = 2 << 10;
    private static final int MIN_SAMPLED_PAGE_BYTES = 8 * SAMPLE_BYTES;

    /** The longest literal whose length takes two bytes, and its tag. */
    private static final int LITERAL_BYTES = 1 << 16;

    private static final byte LITERAL_TAG = (byte) (61 << 2);

    private final Compressor compressor;
    private int pagesUntilTrial;

    PageCompressor(Compressor compressor) {
        this.compressor = compressor;
    }

    int maxBytes(int size) {
        return compressor.maxCompressedLength(size);
    }

    /** Returns how many bytes it wrote to the target, which has room for {@link #maxBytes}. */
    int compress(long page, int size, long target) {
        if (size < MIN_SAMPLED_PAGE_BYTES || !(compressor instanceof SnappyCompressor)) {
            return byCodec(page, size, target);
        }
        if (pagesUntilTrial > 0 && isPoor(byCodec(page + size / 2, SAMPLE_BYTES, target), SAMPLE_BYTES)) {
            pagesUntilTrial--;
            return asLiterals(page, size, target);
        }
        int stored = byCodec(page, size, target);
        pagesUntilTrial = isPoor(stored, size) ? PAGES_BETWEEN_TRIALS : 0;
        return stored;
    }

    private static boolean isPoor(int stored, int size) {
        return stored > size - size / 8;
    }

    private int byCodec(long page, int size, long target) {
        return compressor.compress(Raw.slice(page, size), Raw.slice(target, maxBytes(size)));
    }

    /** The size as a varint, and then for each literal its tag, its length less one, and its bytes. */
    private static int asLiterals(long page, int size, long target) {
        long at = target;
        for (int rest = size; rest > 0; rest >>>= 7) {
            Raw.putByte(at++, (byte) (rest < 0x80 ? rest : rest | 0x80));
        }
        for (long done = 0; done < size; done += LITERAL_BYTES) {
            int length = (int) Math.min(LITERAL_BYTES, size - done);
            Raw.putByte(at, LITERAL_TAG);
            Raw.putInt(at + 1, length - 1);
            Raw.copy(page + done, at + 1 + Short.BYTES, length);
            at += 1 + Short.BYTES + length;
        }
        return (int) (at - target);
    }
}
