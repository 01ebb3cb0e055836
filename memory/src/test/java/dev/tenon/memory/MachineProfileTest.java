package dev.tenon.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tenon.memory.internal.machine.MachineFacts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MachineProfileTest {
    @TempDir
    Path root;

    private void write(String file, String text) throws IOException {
        Files.createDirectories(root.resolve(file).getParent());
        Files.writeString(root.resolve(file), text + "\n");
    }

    private void cache(int index, int level, String type, String size) throws IOException {
        String folder = "sys/devices/system/cpu/cpu0/cache/index" + index;
        write(folder + "/level", Integer.toString(level));
        write(folder + "/type", type);
        write(folder + "/size", size);
    }

    private MachineProfile profile(long sysconf) {
        return MachineProfile.of(new MachineFacts(root, _ -> sysconf));
    }

    @Test
    void readsWhatLinuxSays() throws IOException {
        cache(0, 1, "Instruction", "64K");
        cache(1, 1, "Data", "48K");
        cache(2, 2, "Unified", "1024K");
        cache(3, 3, "Unified", "32768K");
        write("proc/cpuinfo", "processor : 0\nTLB size\t: 2560 4K pages");
        write("proc/meminfo", "MemTotal:       8388608 kB");
        assertThat(profile(-1).withCores(1))
                .hasToString("1 core, 8 GiB, L1 48 KiB, L2 1 MiB, L3 32 MiB, TLB reach 10 MiB");
    }

    @Test
    void replacesMissingAndAbsurdValues() throws IOException {
        cache(0, 1, "Data", "99999999999999999999999K");
        cache(1, 2, "Unified", "junk");
        write("proc/cpuinfo", "TLB size : 192 4K pages");
        assertThat(profile(508L << 20).toString()).endsWith("L1 32 KiB, L2 512 KiB, L3 8 MiB, TLB reach 6 MiB");
        assertThat(profile(2 << 20).l2Bytes()).isEqualTo(2 << 20);
        assertThat(profile(0).memoryBytes()).isPositive();
    }

    @Test
    void honoursTheTightestCgroupLimit() throws IOException {
        write("proc/meminfo", "MemTotal: 8388608 kB");
        write("proc/self/cgroup", "4:memory:/jobs/7\n0::/outer/inner");
        write("sys/fs/cgroup/outer/inner/memory.max", "max");
        write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712");
        assertThat(profile(0).memoryBytes()).isEqualTo(8L << 30);
        write("sys/fs/cgroup/outer/memory.max", "1073741824");
        assertThat(profile(0).memoryBytes()).isEqualTo(1 << 30);
        write("sys/fs/cgroup/outer/inner/memory.high", "536870912");
        assertThat(profile(0).memoryBytes()).isEqualTo(512 << 20);
        write("sys/fs/cgroup/memory/jobs/7/memory.limit_in_bytes", "268435456");
        assertThat(profile(0).memoryBytes()).isEqualTo(256 << 20);
    }

    @Test
    void refusesOverridesThatNoMachineHas() {
        assertThatThrownBy(() -> MachineProfile.detect().withCores(0)).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> MachineProfile.detect().withCacheBytes(32, 512, 8192))
                .hasMessageContaining("in bytes");
    }

    @Test
    void calibrationGivesPlausibleSizesAndKeepsTheRest() {
        MachineProfile measured = MachineProfile.detect().withCores(3).calibrate();
        assertThat(measured.l1Bytes()).isBetween(8L << 10, 256L << 10);
        assertThat(measured.tlbReachBytes()).isBetween(1L << 20, 64L << 20);
        assertThat(measured.missCost()).isBetween(1.0, 100.0);
        assertThat(measured.cores()).isEqualTo(3);
    }
}
