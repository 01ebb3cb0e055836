package dev.tenon.arrow.internal;

import java.lang.foreign.MemorySegment;
import org.apache.arrow.c.ArrowArrayStream;
import org.apache.arrow.c.Data;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.ipc.ArrowReader;

/** Arrow's C stream interface, through Arrow's own bindings. */
public final class CStreams {
    /** Four callbacks and a pointer. */
    private static final long STRUCT_BYTES = 5 * Long.BYTES;

    private CStreams() {}

    /** The reader takes the stream over. */
    public static ArrowReader importFrom(MemorySegment struct, BufferAllocator allocator) {
        try (ArrowArrayStream stream = wrap(struct)) {
            if (stream.snapshot().release == 0) {
                throw new IllegalArgumentException(
                        "the ArrowArrayStream has been released, or was never filled; have its producer export into it first");
            }
            return Data.importArrayStream(allocator, stream);
        }
    }

    /** The stream's consumer closes the reader, by releasing it. */
    public static void export(ArrowReader reader, BufferAllocator allocator, MemorySegment struct) {
        try (ArrowArrayStream stream = wrap(struct)) {
            Data.exportArrayStream(allocator, reader, stream);
        }
    }

    /** A segment of no length is a bare pointer, as a native call returns one. */
    private static ArrowArrayStream wrap(MemorySegment struct) {
        ArrowAccess.require();
        if (!struct.isNative()
                || struct.address() == 0
                || !struct.scope().isAlive()
                || (struct.byteSize() > 0 && struct.byteSize() < STRUCT_BYTES)) {
            throw new IllegalArgumentException(
                    "an ArrowArrayStream needs " + STRUCT_BYTES + " bytes of open, native memory");
        }
        return ArrowArrayStream.wrap(struct.address());
    }
}
