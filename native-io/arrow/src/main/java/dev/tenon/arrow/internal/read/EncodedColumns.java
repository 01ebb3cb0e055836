package dev.tenon.arrow.internal.read;

import dev.tenon.io.internal.Malformed;
import dev.tenon.memory.internal.offheap.BlockPool;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.StringDictionary;
import dev.tenon.memory.internal.vector.Vector;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Those columns of a file's scan that stay encoded: strings whose dictionaries are small, and hold no null. Each dictionary is
 * copied once, and rows then point into the copy. The other columns are left to a {@link Projection}. Immutable.
 */
final class EncodedColumns {
    /** The copies take at most this part of a join's memory. */
    private static final int MEMORY_SHARE = 32;

    /** A column has a place in the request, and a position among a batch's columns. */
    private record Encoded(int place, int position, StringDictionary dictionary) {}

    /** What a copy takes, and its longest entry. */
    private record Extent(long bytes, long longest) {}

    private final List<Encoded> encoded = new ArrayList<>();
    private final List<Integer> otherPlaces = new ArrayList<>();
    private final List<Integer> otherPositions = new ArrayList<>();
    private final ScanRequest request;

    /** Takes any batch of the file, since all have the same dictionaries. */
    EncodedColumns(Header header, ScanRequest request, Batch batch, MemoryContext memory) {
        this.request = request;
        long bytesLeft = request.joinBytes() / MEMORY_SHARE;
        // Whoever stores a chunk counts on its strings fitting a buffer.
        long rowBytesLeft = request.bufferBytes() / request.chunkRows();
        int position = 0;
        for (int place = 0; place < request.columns().size(); place++) {
            int column = request.columns().get(place);
            if (column < 0) {
                otherPlaces.add(place);
                continue;
            }
            ColumnType type = header.types().get(column);
            Dictionary entries = type.encoding() != null && type.type().bitWidth() == 0
                    ? ((Values.Encoded) batch.columns().get(position)).dictionary()
                    : new Dictionary();
            Extent extent = measure(entries, Math.min(bytesLeft, Integer.MAX_VALUE));
            if (extent != null && extent.longest <= rowBytesLeft) {
                encoded.add(new Encoded(place, position, copy(entries, extent.bytes, memory)));
                bytesLeft -= BlockPool.sizeClass(extent.bytes);
                rowBytesLeft -= extent.longest;
            } else {
                otherPlaces.add(place);
                otherPositions.add(position);
            }
            position++;
        }
    }

    ScanRequest others() {
        return request.withColumns(
                otherPlaces.stream().map(request.columns()::get).toList());
    }

    Batch others(Batch batch) {
        return encoded.isEmpty()
                ? batch
                : new Batch(
                        batch.rows(),
                        otherPositions.stream().map(batch.columns()::get).toList());
    }

    Chunk others(Chunk chunk) {
        return encoded.isEmpty()
                ? chunk
                : new Chunk(
                        otherPlaces.stream().map(place -> chunk.vectors[place]).toArray(Vector[]::new), chunk.capacity);
    }

    /** Reads as many rows as the chunk's size says. */
    void read(Batch batch, int from, Chunk into) {
        for (Encoded column : encoded) {
            Values indices = ((Values.Encoded) batch.columns().get(column.position)).indices();
            Vector vector = into.vectors[column.place];
            long[] codes = vector.values();
            long outside = 0;
            vector.hasNulls = false;
            for (int row = 0; row < into.size; row++) {
                if (indices.isNull(from + row)) {
                    vector.setNull(row);
                } else {
                    codes[row] = indices.lane(from + row, 0);
                    outside |= codes[row] | (column.dictionary.size() - 1 - codes[row]);
                }
            }
            Malformed.unless(outside >= 0, Dictionary.NO_SUCH_ENTRY);
            column.dictionary.decode(vector, into.size);
        }
    }

    /** Returns null if the dictionary is empty, has a null, or takes too much. */
    private static @Nullable Extent measure(Dictionary entries, long maxBytes) {
        long bytes = Integer.BYTES + Long.BYTES;
        long longest = 0;
        for (long entry = 0; entry < entries.length() && bytes <= maxBytes; entry++) {
            if (entries.isNull(entry)) {
                return null;
            }
            long length = entries.bytes(entry).byteSize();
            bytes += 2 * Integer.BYTES + length;
            longest = Math.max(longest, length);
        }
        return entries.length() > 0 && bytes <= maxBytes ? new Extent(bytes, longest) : null;
    }

    private static StringDictionary copy(Dictionary entries, long bytes, MemoryContext memory) {
        long offsets = memory.allocate(bytes, "an Arrow dictionary").address();
        long start = offsets + (entries.length() + 1) * Integer.BYTES;
        long at = start;
        for (long entry = 0; entry < entries.length(); entry++) {
            MemorySegment value = entries.bytes(entry);
            Raw.putInt(offsets + entry * Integer.BYTES, (int) (at - start));
            Raw.putInt(at, (int) value.byteSize());
            Raw.slice(at + Integer.BYTES, value.byteSize()).copyFrom(value);
            at += Integer.BYTES + value.byteSize();
        }
        Raw.putInt(start - Integer.BYTES, (int) (at - start));
        return new StringDictionary(start, offsets, (int) entries.length());
    }
}
