package dev.tenon.hashing.internal;

import dev.tenon.hashing.HashFunction;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.platform.JvmFlags;
import java.lang.foreign.MemorySegment;
import java.nio.ByteOrder;
import net.openhft.hashing.Access;
import net.openhft.hashing.LongHashFunction;

/** Hashes off-heap bytes with one of Zero-Allocation Hashing's functions. */
final class LibraryHash {
    private final LongHashFunction function;

    LibraryHash(HashFunction kind, long seed) {
        // These two use sun.misc.Unsafe as they load, whoever reads their input.
        boolean warns = !JvmFlags.ALLOWS_UNSAFE && (kind == HashFunction.XXH3 || kind == HashFunction.MURMUR3);
        this.function = switch (warns ? HashFunction.WYHASH : kind) {
            case XXH3 -> LongHashFunction.xx3(seed);
            case WYHASH -> LongHashFunction.wy_3(seed);
            case MURMUR3 -> LongHashFunction.murmur_3(seed);
            case CITY -> LongHashFunction.city_1_1(seed);
            case FARM -> LongHashFunction.farmNa(seed);
        };
    }

    long hash(long address, int length) {
        // The library checks nothing, so checked mode does it here.
        MemorySegment memory = Raw.covering(address, length);
        return JvmFlags.ALLOWS_UNSAFE
                ? function.hashMemory(address, length)
                : function.hash(memory, RawAccess.INSTANCE, address, length);
    }

    /** Reads for the library, whose own reads would make the JVM warn. Offsets are addresses. */
    private static final class RawAccess extends Access<MemorySegment> {
        static final RawAccess INSTANCE = new RawAccess();

        @Override
        public long getLong(MemorySegment all, long address) {
            return Raw.getLong(address);
        }

        @Override
        public int getInt(MemorySegment all, long address) {
            return Raw.getInt(address);
        }

        @Override
        public int getByte(MemorySegment all, long address) {
            return Raw.getByte(address);
        }

        @Override
        public ByteOrder byteOrder(MemorySegment all) {
            return ByteOrder.LITTLE_ENDIAN;
        }

        @Override
        protected Access<MemorySegment> reverseAccess() {
            throw new AssertionError("every function reads little-endian words");
        }
    }
}
