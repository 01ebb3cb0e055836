package dev.tenon.parquet.internal.write;

import dev.tenon.memory.internal.Raw;
import dev.tenon.memory.internal.Scratch;
import dev.tenon.memory.internal.Workspace;
import java.lang.foreign.MemorySegment;
import java.util.function.IntPredicate;

/** Off-heap bytes that grow at their end. For one thread. */
final class Bytes {
    /** Values are stored in whole words. */
    private static final int PADDING = 2 * Long.BYTES;

    private final Scratch scratch;
    private long address;
    private long size;
    private long bits;

    Bytes(Workspace workspace) {
        this.scratch = new Scratch(workspace, "writing Parquet");
    }

    long address() {
        return address;
    }

    long size() {
        return size;
    }

    void clear() {
        size = 0;
        bits = 0;
    }

    /** Returns the address after the bytes, with room for that many more. */
    long room(long bytes) {
        address = scratch.extend(size + bytes + PADDING, size);
        return address + size;
    }

    /** Takes in what was written up to an address. */
    void endAt(long end) {
        size = end - address;
    }

    void append(MemorySegment bytes) {
        long to = room(bytes.byteSize());
        Raw.slice(to, bytes.byteSize()).copyFrom(bytes);
        size += bytes.byteSize();
    }

    MemorySegment segment() {
        return size == 0 ? MemorySegment.NULL : Raw.slice(address, size);
    }

    /** Appends bits, least significant first, to a buffer that holds nothing else. */
    void appendBits(int count, IntPredicate isSet) {
        room(count / Byte.SIZE + 1);
        for (int i = 0; i < count; i++, bits++) {
            int earlier = (bits & 7) == 0 ? 0 : Raw.getByte(address + (bits >>> 3));
            Raw.putByte(address + (bits >>> 3), (byte) (earlier | (isSet.test(i) ? 1 : 0) << (bits & 7)));
        }
        size = Math.ceilDiv(bits, Byte.SIZE);
    }
}
