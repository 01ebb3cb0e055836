package dev.tenon.memory.internal.offheap;

import dev.tenon.memory.internal.platform.Libc;
import java.lang.foreign.Arena;
import org.agrona.BitUtil;

/** Memory as the operating system handed it over, and how to hand it back. */
public record Region(long address, long bytes, Runnable release) {
    /** Takes huge pages where Linux offers them. Throws {@link OutOfMemoryError} when the system refuses. */
    public static Region allocate(long bytes) {
        return Libc.AVAILABLE ? mapped(bytes) : portable(bytes);
    }

    /** Takes bytes from the C library's heap, for buffers that are too many or too short-lived to be mapped. */
    public static Region unpaged(long bytes) {
        if (!Libc.AVAILABLE) {
            return portable(bytes);
        }
        long address = Libc.call("malloc", bytes, 0, 0, 0, 0);
        if (address == 0) {
            throw new OutOfMemoryError("malloc failed");
        }
        return new Region(address, bytes, () -> Libc.call("free", address, 0, 0, 0, 0));
    }

    @SuppressWarnings("MustBeClosedChecker") // The region's release closes it.
    static Region portable(long bytes) {
        Arena arena = Arena.ofShared();
        return new Region(arena.allocate(bytes, BitUtil.CACHE_LINE_LENGTH).address(), bytes, arena::close);
    }

    /** An arena would touch the pages before they could be advised to be huge, so this maps them itself. */
    static Region mapped(long bytes) {
        boolean huge = bytes >= BlockPool.HUGE_PAGE_BYTES;
        long mappedBytes = huge ? bytes + BlockPool.HUGE_PAGE_BYTES : bytes;
        long start = Libc.mapAnonymous(mappedBytes);
        long address = huge ? BitUtil.align(start, BlockPool.HUGE_PAGE_BYTES) : start;
        if (huge) {
            Libc.adviseHugePages(address, bytes);
        }
        return new Region(address, bytes, () -> Libc.unmap(start, mappedBytes));
    }
}
