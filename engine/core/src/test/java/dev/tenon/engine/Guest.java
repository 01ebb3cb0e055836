package dev.tenon.engine;

import dev.tenon.hashing.HashFunction;
import dev.tenon.memory.Column;
import dev.tenon.memory.Table;
import java.io.File;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** A program that {@link EmbeddingTest} runs in a JVM of its own. It loads Tenon as a server loads an application, and unloads it. */
final class Guest {
    private Guest() {}

    public static void main(String[] arguments) throws Exception {
        Path folder = Path.of(arguments[1]);
        Set<Thread> before = Thread.getAllStackTraces().keySet();
        WeakReference<ClassLoader> loader = deploy(Integer.parseInt(arguments[0]), folder);
        Set<Thread> left = new HashSet<>(Thread.getAllStackTraces().keySet());
        left.removeAll(before);
        IO.println("threads left: " + left);
        IO.println("mappings left: "
                + mappings().stream()
                        .filter(line -> line.contains(folder.toString()))
                        .toList());
        for (int collections = 0; collections < 50 && !loader.refersTo(null); collections++) {
            System.gc();
            Thread.sleep(20);
        }
        IO.println("class loader left: " + !loader.refersTo(null));
    }

    private static WeakReference<ClassLoader> deploy(int engines, Path folder) throws Exception {
        List<URL> path = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            path.add(Path.of(entry).toUri().toURL());
        }
        try (URLClassLoader loader =
                new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            Thread.currentThread().setContextClassLoader(loader);
            loader.loadClass(Guest.class.getName() + "$Application")
                    .getMethod("run", int.class, Path.class)
                    .invoke(null, engines, folder);
            Thread.currentThread().setContextClassLoader(null);
            return new WeakReference<>(loader);
        }
    }

    private static List<String> mappings() throws IOException {
        return Files.readAllLines(Path.of("/proc/self/maps"));
    }

    public static final class Application {
        private static final int ROWS = 60_000;

        private Application() {}

        public static void run(int engines, Path folder) throws IOException {
            Table names = Table.builder()
                    .column(
                            "name",
                            Column.ofStrings(IntStream.range(0, ROWS)
                                    .mapToObj(row -> row + " is a name too long to be hashed inline")
                                    .toArray(String[]::new)))
                    .build();
            List<HashFunction> hashes = List.of(HashFunction.values());
            long mappedEarly = 0;
            int spilled = 0;
            for (int round = 0; round < engines; round++) {
                JoinMonitor monitor = new JoinMonitor();
                try (JoinEngine engine = JoinEngine.builder()
                                .threads(2)
                                .memoryLimit(24 << 20)
                                .spillFolder(folder)
                                .build();
                        Table joined = engine.join(names, names)
                                .on("name")
                                .algorithm(Algorithm.GRACE)
                                .hash(hashes.get(round % hashes.size()))
                                .select("length(name) as n")
                                .monitor(monitor)
                                .toTable();
                        Cursor first =
                                engine.join(joined, joined).on("n").limit(1).open()) {
                    spilled += joined.rowCount() == ROWS
                                    && first.next()
                                    && monitor.statistics().orElseThrow().spillBytesRead() > 0
                            ? 1
                            : 0;
                }
                mappedEarly = round == engines / 2 ? mappedBytes() : mappedEarly;
            }
            IO.println("spilled: " + spilled);
            // One engine's pages are several MiB. The JVM maps address space of its own, but none that is then written.
            IO.println("pages left: " + (mappedBytes() - mappedEarly > engines / 2 * (1L << 20) + (64 << 20)));
            Module classPath = Application.class.getModule();
            IO.println("opened: "
                    + Object.class.getModule().getPackages().stream()
                            .filter(name -> Object.class.getModule().isOpen(name, classPath)
                                    || (name.startsWith("jdk.internal")
                                            && Object.class.getModule().isExported(name, classPath)))
                            .toList());
            try (JoinEngine engine = JoinEngine.builder().build()) {
                IO.println("advised: "
                        + engine.join(names, names)
                                .on("name")
                                .explain()
                                .toString()
                                .lines()
                                .filter(line -> line.contains("faster with"))
                                .count());
            }
        }

        private static long mappedBytes() throws IOException {
            long bytes = 0;
            for (String line : mappings()) {
                String[] fields = line.split("[- ]", 3);
                bytes += fields[2].startsWith("rw")
                        ? Long.parseUnsignedLong(fields[1], 16) - Long.parseUnsignedLong(fields[0], 16)
                        : 0;
            }
            return bytes;
        }
    }
}
