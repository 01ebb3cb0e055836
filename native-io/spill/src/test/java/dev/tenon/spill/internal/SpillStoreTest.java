package dev.tenon.spill.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.offheap.Block;
import dev.tenon.memory.internal.offheap.BlockPool;
import dev.tenon.memory.internal.offheap.MemoryBudget;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.MemoryGrantor;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.platform.EngineThreads;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpillStoreTest {
    private static final long WINDOW_BYTES = 16 << 10;

    @TempDir
    Path folder;

    @AutoClose
    private final MemoryContext memory =
            new MemoryContext(new MemoryBudget(1 << 20, MemoryGrantor.UNLIMITED), new BlockPool(0));

    /** Appends a block whose payload is that many words, each holding that number. */
    private void append(SpillLog log, int words) {
        try (Block block = memory.allocate(BlockCodec.blockBytes(8L * words), "a block")) {
            for (long word = 0; word < words; word++) {
                Raw.putLong(block.address() + BlockCodec.HEADER_BYTES + 8 * word, words);
            }
            log.append(0, block.address(), 8L * words);
        }
    }

    private List<Integer> read(SpillLog log) {
        List<Integer> sizes = new ArrayList<>();
        try (SpillReader reader = SpillLog.read(List.of(log)).apply(memory)) {
            for (long block = reader.next(); block != 0; block = reader.next()) {
                long words = Raw.getLong(block + Long.BYTES) / 8;
                sizes.add((int) Raw.getLong(block + BlockCodec.HEADER_BYTES + 8 * (words - 1)));
            }
        }
        return sizes;
    }

    @Test
    void blocksComeBackInOrderThroughOneWindowAtATime() {
        List<Integer> sizes = new SplittableRandom(1).ints(500, 1, 5000).boxed().toList();
        try (SpillStore store =
                new SpillStore(new SpillSpace(folder, Long.MAX_VALUE, Disk.REAL, new EngineThreads(null)), 1)) {
            SpillLog log = store.log(WINDOW_BYTES);
            SpillLog other = store.log(WINDOW_BYTES);
            for (int size : sizes) {
                append(log, size);
                append(other, 1);
            }
            assertThat(read(log)).isEqualTo(sizes).isEqualTo(read(log));
            assertThat(store.bytesWritten()).isGreaterThan(8 << 20);
            assertThat(memory.budget().peak()).isLessThanOrEqualTo(64 << 10);
        }
    }

    @Test
    void freedSpaceIsUsedAgainAndTheCapHolds() {
        SpillSpace space = new SpillSpace(folder, 4 * WINDOW_BYTES, Disk.REAL, new EngineThreads(null));
        try (SpillStore store = new SpillStore(space, 1)) {
            for (int round = 1; round < 50; round++) {
                try (SpillLog log = store.log(WINDOW_BYTES)) {
                    append(log, round);
                    assertThat(read(log)).containsExactly(round);
                }
            }
            assertThatThrownBy(() -> append(store.log(WINDOW_BYTES), 10_000))
                    .hasMessageContaining("spill limit of 64 KiB");
        }
        assertThat(space.cap().used()).isZero();
    }

    @Test
    void aFileIsPrivateAndHasNoNameWhileItIsInUse() throws IOException {
        assumeTrue(Files.isDirectory(Path.of("/proc/self/fd")), "needs /proc to see an open file");
        try (SpillStore store =
                        new SpillStore(new SpillSpace(folder, Long.MAX_VALUE, Disk.REAL, new EngineThreads(null)), 1);
                Stream<Path> descriptors = Files.list(Path.of("/proc/self/fd"))) {
            append(store.log(WINDOW_BYTES), 1);
            assertThat(folder).isEmptyDirectory();
            List<String> modes = new ArrayList<>();
            for (Path descriptor : descriptors.toList()) {
                if (Files.exists(descriptor)
                        && Files.readSymbolicLink(descriptor).startsWith(folder.toRealPath())) {
                    modes.add(PosixFilePermissions.toString(Files.getPosixFilePermissions(descriptor)));
                }
            }
            assertThat(modes).containsExactly("rw-------");
        }
    }

    @Test
    void anInterruptIsACancellation() {
        try (SpillStore store =
                new SpillStore(new SpillSpace(folder, Long.MAX_VALUE, Disk.REAL, new EngineThreads(null)), 1)) {
            SpillLog log = store.log(WINDOW_BYTES);
            append(log, 1);
            Thread.currentThread().interrupt();
            assertThatThrownBy(() -> read(log)).isInstanceOf(CancellationException.class);
            assertThat(Thread.interrupted()).isTrue();
        }
    }

    @Test
    void headersAreTheSameBytesWithChronicleAndWithout() {
        long block = memory.allocate(BlockCodec.HEADER_BYTES, "a header").address();
        List<HeaderCodec> codecs = List.of(new HeaderCodec(), new ChronicleCodec());
        SplittableRandom random = new SplittableRandom(1);
        for (HeaderCodec writer : codecs) {
            HeaderCodec.Header header = new HeaderCodec.Header(random.nextInt(), random.nextInt(), random.nextLong());
            writer.write(block, header);
            assertThat(codecs).allMatch(reader -> reader.read(block).equals(header));
        }
    }

    @Test
    void aLogReadsBackWhenChronicleLoadsHalfWay() {
        try (SpillStore store =
                new SpillStore(new SpillSpace(folder, Long.MAX_VALUE, Disk.REAL, new EngineThreads(null)), 1)) {
            SpillLog log = store.log(WINDOW_BYTES);
            append(log, 600);
            BlockCodec.loadChronicle();
            append(log, 3);
            assertThat(read(log)).containsExactly(600, 3);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "0, is not the one that was written",
        "4, fails its checksum",
        "8, fails its checksum",
        "15, has an impossible length",
        "16, fails its checksum",
        "95, fails its checksum"
    })
    void aChangedByteIsAnErrorThatNamesTheFolder(int offset, String problem) {
        Disk damaging = new Disk() {
            @Override
            public void write(FileChannel file, ByteBuffer bytes, long position) throws IOException {
                Disk.super.write(file, bytes.put(offset, (byte) (bytes.get(offset) ^ 0x10)), position);
            }
        };
        try (SpillStore store =
                new SpillStore(new SpillSpace(folder, Long.MAX_VALUE, damaging, new EngineThreads(null)), 1)) {
            SpillLog log = store.log(WINDOW_BYTES);
            append(log, 10);
            assertThatThrownBy(() -> read(log))
                    .isInstanceOf(TenonException.class)
                    .hasMessageContainingAll(folder.toString(), "is corrupt", problem, "check the disk");
        }
    }
}
