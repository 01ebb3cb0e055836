package dev.tenon.accelerator.internal;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The compiled {@code accelerator.c}, which is loaded from the jar when this class is first used.
 *
 * @param obstacle why it cannot be used, or null
 */
@SuppressWarnings("restricted")
record NativeLibrary(SymbolLookup symbols, @Nullable String obstacle) {
    static final NativeLibrary INSTANCE = load();

    private static final class Linked {
        /** A critical call stays in the JVM's thread state, which makes it cheap and lets it take arrays in place. */
        static final MethodHandle CALL = Linker.nativeLinker()
                .downcallHandle(
                        FunctionDescriptor.of(
                                JAVA_LONG, ADDRESS, ADDRESS, ADDRESS, ADDRESS, ADDRESS, ADDRESS, JAVA_LONG, JAVA_LONG,
                                JAVA_LONG, JAVA_LONG),
                        Linker.Option.critical(true));
    }

    static long call(MemorySegment routine, Pointers pointers, long first, long second, long third, long fourth) {
        MemorySegment[] to = pointers.segments;
        try {
            return (long) Linked.CALL.invokeExact(
                    routine, to[0], to[1], to[2], to[3], to[4], to[5], first, second, third, fourth);
        } catch (RuntimeException | Error unchecked) {
            throw unchecked;
        } catch (Throwable impossible) {
            throw new AssertionError(impossible);
        }
    }

    MemorySegment routine(String name) {
        return symbols.findOrThrow(name);
    }

    private static NativeLibrary load() {
        if (!"Linux".equals(System.getProperty("os.name")) || !"amd64".equals(System.getProperty("os.arch"))) {
            return missing("it needs Linux on x86-64");
        }
        try (InputStream bytes = NativeLibrary.class.getResourceAsStream("linux-amd64.so")) {
            if (bytes == null) {
                return missing("Tenon was built without a C compiler");
            }
            SymbolLookup symbols = open(bytes);

            return call(symbols.findOrThrow("tenon_is_supported"), new Pointers(), 0, 0, 0, 0) != 0
                    ? new NativeLibrary(symbols, null)
                    : missing("the CPU has no AVX2");
        } catch (IOException | IllegalArgumentException | IllegalCallerException refused) {
            return missing("it does not load from the temporary folder, which must be writable and allow programs");
        }
    }

    /** The system loads only files. This one is private to the user, and has no name once it is mapped. */
    private static SymbolLookup open(InputStream bytes) throws IOException {
        Path file = Files.createTempFile("tenon-accelerator", ".so");
        try {
            try (OutputStream out = Files.newOutputStream(file)) {
                bytes.transferTo(out);
            }
            // It is unloaded with these classes.
            return SymbolLookup.libraryLookup(file, Arena.ofAuto());
        } finally {
            Files.delete(file);
        }
    }

    private static NativeLibrary missing(String obstacle) {
        return new NativeLibrary(_ -> Optional.empty(), obstacle);
    }
}
