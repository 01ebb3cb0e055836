package dev.tenon.cli.internal.view;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_CHAR;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Asks the system about a standard stream. {@code System.console()} will not do: it needs standard input as well. */
public final class SystemTerminal {
    public static final int OUTPUT = 1;
    public static final int ERROR = 2;

    private static final long TIOCGWINSZ = System.getProperty("os.name", "").equals("Linux") ? 0x5413 : 0x40087468;
    private static final Terminal.Size USUAL = new Terminal.Size(80, 24);

    private SystemTerminal() {}

    @SuppressWarnings("restricted")
    public static Optional<Terminal> find(int descriptor) {
        // Asking takes a tenth of a short run's time, and a file or a pipe needs no asking.
        Path stream = Path.of("/proc/self/fd/" + descriptor);
        if (Files.exists(stream) && !mayBeAt(stream)) {
            return Optional.empty();
        }
        Linker linker = Linker.nativeLinker();
        boolean obeys = !"dumb".equals(System.getenv("TERM"));
        boolean coloured = obeys && System.getenv().getOrDefault("NO_COLOR", "").isEmpty();
        return linker.defaultLookup()
                .find("ioctl")
                .map(address -> linker.downcallHandle(
                        address,
                        FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG, ADDRESS),
                        Linker.Option.firstVariadicArg(2)))
                .filter(ioctl -> size(ioctl, descriptor).isPresent())
                .map(ioctl -> new Terminal(() -> size(ioctl, descriptor).orElse(USUAL), obeys, coloured));
    }

    /** Tells whether a path leads to a device with a terminal's name. */
    public static boolean mayBeAt(Path path) {
        try {
            String device = path.toRealPath().toString();
            return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty") || device.equals("/dev/console");
        } catch (IOException _) {
            return false;
        }
    }

    /** Only a terminal has a window, though it may not know the size. */
    private static Optional<Terminal.Size> size(MethodHandle ioctl, int descriptor) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment window = arena.allocate(JAVA_CHAR, 4);
            if ((int) ioctl.invokeExact(descriptor, TIOCGWINSZ, window) != 0) {
                return Optional.empty();
            }
            int rows = window.getAtIndex(JAVA_CHAR, 0);
            int columns = window.getAtIndex(JAVA_CHAR, 1);
            return Optional.of(rows == 0 || columns == 0 ? USUAL : new Terminal.Size(columns, rows));
        } catch (Throwable failed) {
            throw new IllegalStateException("cannot ask for the terminal's size", failed);
        }
    }
}
