package dev.tenon.arrow.internal;

import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.internal.platform.JdkModules;
import java.lang.foreign.MemorySegment;
import org.apache.arrow.memory.ArrowBuf;

/** What exchanging objects with Arrow's own library takes. Files and streams are read and written without it. */
public final class ArrowAccess {
    private ArrowAccess() {}

    /** Returns a buffer's bytes. The segment must not outlive the buffer. */
    @SuppressWarnings("restricted")
    public static MemorySegment view(ArrowBuf buffer) {
        return MemorySegment.ofAddress(buffer.memoryAddress()).reinterpret(buffer.capacity());
    }

    /** Without this, Arrow fails in a class initialiser. */
    public static void require() {
        Module arrow = ArrowBuf.class.getModule();
        if (!JdkModules.tryToOpen("java.nio", arrow)) {
            throw new InvalidJoinException(
                    "Arrow needs access to the JDK's buffers; start Java with --add-opens java.base/java.nio="
                            + JdkModules.flagTarget(arrow));
        }
    }
}
