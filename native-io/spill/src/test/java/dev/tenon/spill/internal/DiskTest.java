package dev.tenon.spill.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tenon.memory.internal.platform.EngineThreads;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class DiskTest {
    @Test
    @EnabledOnOs(OS.LINUX)
    void anInterruptWhileMappingLeavesNoMapping(@TempDir Path folder) throws IOException {
        Thread caller = Thread.currentThread();
        Mapper mapper = new Mapper(new EngineThreads(null));
        for (int round = 0; round < 100; round++) {
            try (FileChannel file = Disk.REAL.create(folder.resolve("file"));
                    Arena arena = Arena.ofShared()) {
                Disk.REAL.write(file, ByteBuffer.allocate(4096), 0);
                Thread.ofPlatform().start(() -> {
                    LockSupport.parkNanos(200_000);
                    caller.interrupt();
                });
                for (int maps = 0; maps < 1000 && !caller.isInterrupted(); maps++) {
                    mapper.map(Disk.REAL, file, 0, 4096, arena);
                }
            } catch (ClosedChannelException _) {
                // The interrupt may close the file. It must still leave nothing mapped.
            }
            while (!Thread.interrupted()) {
                LockSupport.park();
            }
        }
        mapper.close();
        assertThat(Files.readAllLines(Path.of("/proc/self/maps"))).noneMatch(line -> line.contains(folder + "/"));
    }
}
