package dev.tenon.parquet.internal.decode;

import dev.tenon.io.internal.Malformed;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import dev.tenon.memory.internal.vector.StringDictionary;
import org.apache.parquet.format.Type;
import org.jspecify.annotations.Nullable;

/** A dictionary page. Values stay where they are; byte arrays get an index of their offsets. */
public final class Dictionary {
    private final Physical physical;
    private final int size;
    private final long start;
    private final @Nullable StringDictionary strings;

    public Dictionary(Physical physical, PageBytes page, int size, ScratchBuffer index) {
        Malformed.unless(size >= 0 && size <= page.left(), "a dictionary has an impossible size");
        Malformed.unless(physical.type() != Type.BOOLEAN, "booleans have a dictionary");
        this.physical = physical;
        this.size = size;
        this.start = page.take((long) size * physical.width());
        long offsets = physical.width() > 0 ? 0 : index.atLeast((size + 1L) * Integer.BYTES);
        this.strings = offsets == 0 ? null : new StringDictionary(start, offsets, size);
        for (long entry = 0; offsets != 0 && entry <= size; entry++) {
            Raw.putInt(offsets + entry * Integer.BYTES, (int) (page.take(0) - start));
            if (entry < size) {
                page.take(Raw.getInt(page.take(Integer.BYTES)));
            }
        }
    }

    /** Returns the entries if they are byte arrays. */
    public @Nullable StringDictionary strings() {
        return strings;
    }

    /** Returns the decoder of a page of entry numbers. With {@code givesCodes} it checks them, and leaves them as they are. */
    public Decoder decoder(PageBytes page, boolean givesCodes) {
        Runs entries = new Runs(page, page.unsignedByte());
        return new Decoder() {
            @Override
            public void decode(long[] values, long[] lengths, int count) {
                entries.decode(values, lengths, count);
                check(values, count);
                if (strings == null) {
                    physical.fetch(start, values, lengths, count);
                } else if (!givesCodes) {
                    strings.lookUp(values, lengths, count);
                }
            }

            @Override
            public void skip(long[] spareValues, long[] spareLengths, int count) {
                entries.skip(spareValues, spareLengths, count);
            }
        };
    }

    private void check(long[] entries, int count) {
        long beyond = 0;
        for (int i = 0; i < count; i++) {
            beyond |= size - 1 - entries[i];
        }
        Malformed.unless(beyond >= 0, "a value is not in its dictionary");
    }
}
