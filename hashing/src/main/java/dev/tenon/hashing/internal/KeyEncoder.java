package dev.tenon.hashing.internal;

import static java.util.Objects.requireNonNull;

import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.vector.CodeMemo;
import dev.tenon.memory.internal.vector.Values;
import dev.tenon.memory.internal.vector.Vector;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Normalises one worker's keys. Each becomes one 64-bit value, its <em>key word</em>: the key itself where it fits, and
 * otherwise a hash. Tables, partitions and filters see only these words.
 */
public final class KeyEncoder {
    /** What the arrays take for each row of capacity. */
    public static final int BYTES_PER_ROW = 20;

    private static final long NULL_WORD = 0x2545_F491_4F6C_DD1DL;

    private final KeyFormat format;
    private final int capacity;
    private final @Nullable StringKeyEncoder bytes;
    private long[] words = {};
    private long[] partWords = {};
    private boolean hashed;

    /** One for each part, or none. */
    private CodeMemo[] memos = {};

    public KeyEncoder(KeyFormat format, int capacity) {
        this.format = format;
        this.capacity = capacity;
        this.bytes = format.parts().contains(KeyFormat.Part.BYTES) ? new StringKeyEncoder(format, capacity) : null;
    }

    /** Has encoded strings hashed once for each entry of their dictionary, in up to that much memory. */
    public void useCodes(MemoryContext memory, long maxBytes) {
        memos = new CodeMemo[bytes == null ? 0 : format.parts().size()];
        Arrays.setAll(memos, _ -> new CodeMemo(memory, maxBytes / memos.length, this::encodeStrings));
    }

    /** Adding zero turns -0.0 into 0.0, and the conversion gives every NaN the same bits. */
    public static long wordOfReal(long bits) {
        return Double.doubleToLongBits(Double.longBitsToDouble(bits) + 0.0);
    }

    /** Returns the words of a batch, valid until the next call. The array may be the key's own. */
    public long[] encode(Vector[] keys, int count) {
        if (format.isIdentity()) {
            return keys[0].values();
        }
        if (words.length == 0) {
            words = new long[capacity];
            partWords = new long[capacity];
        }
        if (keys.length == 1 && !format.nullsEqual()) {
            return encodePart(0, keys[0], count);
        }
        Arrays.fill(words, 0, count, format.seed());
        for (int part = 0; part < keys.length; part++) {
            combine(encodePart(part, keys[part], count), count);
            for (int i = 0; keys[part].hasNulls && i < count; i++) {
                words[i] ^= keys[part].nulls[i] ? NULL_WORD : 0;
            }
        }
        hashed = true;
        return words;
    }

    /** Tells whether any word so far was a hash. If none of a table's words is, a hit needs no check of the keys. */
    public boolean hasHashed() {
        return hashed;
    }

    private long[] encodePart(int part, Vector key, int count) {
        long[] values = key.values();
        switch (format.parts().get(part)) {
            case INTEGER -> {
                return values;
            }
            case REAL -> {
                for (int i = 0; i < count; i++) {
                    partWords[i] = wordOfReal(values[i]);
                }
            }
            case NUMBER -> {
                for (int i = 0; i < count; i++) {
                    partWords[i] = hashNumber(values[i], key.lanes[1][i], (int) key.lanes[2][i]) & format.hashMask();
                }
                hashed = true;
            }
            case BYTES -> {
                if (memos.length == 0 || !memos[part].recall(key, count, partWords)) {
                    return encodeStrings(key, count);
                }
                for (int i = 0; key.hasNulls && i < count; i++) {
                    partWords[i] = key.nulls[i] ? StringKeyEncoder.EMPTY : partWords[i];
                }
            }
        }
        return partWords;
    }

    private long[] encodeStrings(Vector strings, int count) {
        hashed |= requireNonNull(bytes).encode(strings.values(), strings.lengths(), count, partWords);
        return partWords;
    }

    private void combine(long[] part, int count) {
        long mask = format.hashMask();
        for (int i = 0; i < count; i++) {
            words[i] = KeyHash.combine(words[i], part[i]) & mask;
        }
    }

    /** Hashes a decimal without its trailing zeros, so that the scale it was written in does not matter. */
    private long hashNumber(long low, long high, int scale) {
        if (high != low >> 63) {
            BigDecimal stripped = Values.decimal(low, high, scale).stripTrailingZeros();
            BigInteger digits = stripped.unscaledValue();
            return hashDigits(digits.longValue(), digits.shiftRight(Long.SIZE).longValue(), stripped.scale());
        }
        long digits = low;
        int digitsScale = low == 0 ? 0 : scale;
        for (; digits != 0 && digits % 10 == 0; digits /= 10) {
            digitsScale--;
        }
        return hashDigits(digits, digits >> 63, digitsScale);
    }

    private long hashDigits(long low, long high, int scale) {
        return KeyHash.combine(KeyHash.combine(format.seed() + scale, high), low);
    }
}
