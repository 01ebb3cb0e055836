package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.engine.internal.context.Tuning;
import dev.tenon.memory.Table;
import dev.tenon.memory.TenonException;
import dev.tenon.spill.internal.Disk;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Fails each allocation and each system call of a spilling join in turn. */
@ParameterizedClass
@EnumSource(names = {"AUTO", "RADIX", "GRACE", "SIMPLE", "SORT_MERGE", "EARLY_HASH", "PR_JOIN"})
class FaultTest {
    private static final int ROWS = 1500;

    /** Distinct keys, and one that takes blocks. */
    private static final Table LEFT = Tables.numbered(ROWS, row -> row < 500 ? 0 : row);

    private static final Table RIGHT = Tables.numbered(ROWS, row -> row < 400 ? 0 : 2 * row);

    @Parameter
    Algorithm algorithm;

    @TempDir
    Path folder;

    private final List<FileChannel> files = new CopyOnWriteArrayList<>();
    private final AtomicLong calls = new AtomicLong();
    private long failing;

    /** Does the real thing, but lets a test step in before each call and after each write. */
    private class WatchedDisk implements Disk {
        void before() throws IOException {}

        ByteBuffer written(ByteBuffer bytes) {
            return bytes;
        }

        @Override
        public FileChannel create(Path file) throws IOException {
            before();
            files.add(Disk.super.create(file));
            return files.getLast();
        }

        @Override
        public void write(FileChannel file, ByteBuffer bytes, long position) throws IOException {
            before();
            Disk.super.write(file, written(bytes), position);
        }

        @Override
        public MemorySegment map(FileChannel file, long position, long bytes, Arena arena) throws IOException {
            before();
            return Disk.super.map(file, position, bytes, arena);
        }
    }

    private boolean isDue() {
        return calls.incrementAndGet() == failing;
    }

    @Test
    void aRefusedAllocation() {
        failEachInTurn(this::isDue, new WatchedDisk(), "raise the limit");
    }

    @Test
    void aFullDisk() {
        Disk full = new WatchedDisk() {
            @Override
            void before() throws IOException {
                if (isDue()) {
                    throw new IOException("No space left on device");
                }
            }
        };
        failEachInTurn(() -> false, full, "a spill file in " + folder + ": No space left on device");
    }

    @Test
    void aCorruptedBlock() {
        Disk lying = new WatchedDisk() {
            @Override
            ByteBuffer written(ByteBuffer bytes) {
                // In turn the stamp, the checksum, the length and the first row.
                int at = (int) (failing * 5 % 24);
                return isDue() ? bytes.put(at, (byte) (bytes.get(at) ^ 0x10)) : bytes;
            }
        };
        failEachInTurn(() -> false, lying, "is corrupt");
    }

    @Test
    void aFolderThatCannotBeWritten() throws IOException {
        for (Path wrong : List.of(folder.resolve("missing"), Files.createFile(folder.resolve("file")))) {
            try (JoinEngine engine =
                    builder(() -> false, Disk.REAL).spillFolder(wrong).build()) {
                assertThatThrownBy(join(engine)::count)
                        .isInstanceOf(TenonException.class)
                        .hasMessageContainingAll(wrong.toString(), "writable spill folder");
                assertThat(engine.memoryInUse()).isZero();
            }
        }
    }

    private JoinEngine.Builder builder(BooleanSupplier refusal, Disk disk) {
        return Tables.engine()
                .threads(1)
                .memoryLimit(8 << 20)
                .spillFolder(folder)
                .tuning(new Tuning(128, -1, 0, null, 0, 20_000, Long.MAX_VALUE, refusal, disk));
    }

    private Join join(JoinEngine engine) {
        return engine.join(LEFT, RIGHT)
                .on("k")
                .type(JoinType.ANTI)
                .condition("left.v <> right.v")
                .algorithm(algorithm)
                .seed(1);
    }

    /** One engine takes all the faults, and must still give the right count once they stop. */
    private void failEachInTurn(BooleanSupplier refusal, Disk disk, String message) {
        try (JoinEngine engine = builder(refusal, disk).build()) {
            long expected = LongStream.range(500, ROWS)
                    .filter(key -> key < 800 || key % 2 == 1)
                    .count();
            assertThat(join(engine).count()).isEqualTo(expected);
            long points = calls.get();
            assertThat(points).isGreaterThan(5);
            long failed = 0;
            for (failing = 1; failing <= points + 1; failing++) {
                calls.set(0);
                try {
                    // A block that is never read again does no harm.
                    assertThat(join(engine).count()).isEqualTo(expected);
                } catch (TenonException reported) {
                    assertThat(reported).hasMessageContaining(message);
                    failed++;
                }
                assertThat(engine.memoryInUse()).isZero();
                assertThat(files).noneMatch(FileChannel::isOpen);
                files.clear();
            }
            assertThat(failed).isBetween(message.contains("corrupt") ? points / 2 : points, points);
            assertThat(folder).isEmptyDirectory();
        }
    }
}
