package dev.tenon.memory;

import dev.tenon.memory.internal.machine.Calibration;
import dev.tenon.memory.internal.machine.MachineFacts;
import dev.tenon.memory.internal.platform.Libc;
import dev.tenon.memory.internal.text.Messages;
import java.nio.file.Path;

/** What the planner knows of the machine. Immutable. */
public final class MachineProfile {
    private static final long MIN_BYTES = 1024;
    private static final int MAX_MISS_COST = 100;
    private static final double ASSUMED_MISS_COST = 3.5;

    private static final class Detected {
        static final MachineProfile PROFILE = of(new MachineFacts(Path.of("/"), Libc::sysconf));
    }

    private final int cores;
    private final long memoryBytes;
    private final long l1Bytes;
    private final long l2Bytes;
    private final long l3Bytes;
    private final long tlbReachBytes;
    private final double missCost;

    private MachineProfile(
            int cores,
            long memoryBytes,
            long l1Bytes,
            long l2Bytes,
            long l3Bytes,
            long tlbReachBytes,
            double missCost) {
        if (!(missCost >= 1 && missCost <= MAX_MISS_COST)) {
            throw new IllegalArgumentException("a miss costs 1 to " + MAX_MISS_COST + " lines, not " + missCost);
        }
        if (cores < 1) {
            throw new IllegalArgumentException("a machine has at least one core, not " + cores);
        }
        if (Math.min(memoryBytes, Math.min(l1Bytes, tlbReachBytes)) < MIN_BYTES
                || l2Bytes < l1Bytes
                || l3Bytes < l2Bytes) {
            throw new IllegalArgumentException(
                    "a profile's sizes are in bytes: each at least 1024, and no cache smaller than the level before");
        }
        this.cores = cores;
        this.memoryBytes = memoryBytes;
        this.l1Bytes = l1Bytes;
        this.l2Bytes = l2Bytes;
        this.l3Bytes = l3Bytes;
        this.tlbReachBytes = tlbReachBytes;
        this.missCost = missCost;
    }

    /** Reads the system once, within its cgroup's limits. A safe value stands in for one that is missing or absurd. */
    public static MachineProfile detect() {
        return Detected.PROFILE;
    }

    static MachineProfile of(MachineFacts facts) {
        // The JVM's count already honours CPU sets and quotas.
        int cores = Runtime.getRuntime().availableProcessors();
        long l1 = facts.cacheBytes(1);
        long l2 = Math.max(l1, facts.cacheBytes(2));
        return new MachineProfile(
                cores,
                facts.memoryBytes(),
                l1,
                l2,
                Math.max(l2, facts.cacheBytes(3)),
                facts.tlbReachBytes(),
                ASSUMED_MISS_COST);
    }

    /**
     * Measures the caches, the TLB and the cost of a miss by reading up to 128 MiB, which takes about a second. What the
     * measurement cannot tell stays as it is here.
     */
    public MachineProfile calibrate() {
        long[] caches = Calibration.cacheBytes(new long[] {l1Bytes, l2Bytes, l3Bytes});
        return withCacheBytes(caches[0], caches[1], caches[2])
                .withTlbReachBytes(Calibration.tlbReachBytes(tlbReachBytes))
                .withMissCost(Math.clamp(Calibration.missCost(), 1, MAX_MISS_COST));
    }

    public MachineProfile withCores(int cores) {
        return new MachineProfile(cores, memoryBytes, l1Bytes, l2Bytes, l3Bytes, tlbReachBytes, missCost);
    }

    public MachineProfile withCacheBytes(long l1Bytes, long l2Bytes, long l3Bytes) {
        return new MachineProfile(cores, memoryBytes, l1Bytes, l2Bytes, l3Bytes, tlbReachBytes, missCost);
    }

    public MachineProfile withTlbReachBytes(long tlbReachBytes) {
        return new MachineProfile(cores, memoryBytes, l1Bytes, l2Bytes, l3Bytes, tlbReachBytes, missCost);
    }

    public MachineProfile withMissCost(double missCost) {
        return new MachineProfile(cores, memoryBytes, l1Bytes, l2Bytes, l3Bytes, tlbReachBytes, missCost);
    }

    public int cores() {
        return cores;
    }

    public long memoryBytes() {
        return memoryBytes;
    }

    /** Returns the size of one core's first-level data cache. */
    public long l1Bytes() {
        return l1Bytes;
    }

    /** Returns the size of one core's second-level cache. */
    public long l2Bytes() {
        return l2Bytes;
    }

    /** Returns the size of the last cache, which cores share. */
    public long l3Bytes() {
        return l3Bytes;
    }

    /** Returns the memory that one core's TLB covers in 4 KiB pages. */
    public long tlbReachBytes() {
        return tlbReachBytes;
    }

    /** Returns how many cache lines are read in order in the time that one takes at random, among many others in flight. */
    public double missCost() {
        return missCost;
    }

    @Override
    public String toString() {
        return Messages.count(cores, "core") + ", " + Messages.bytes(memoryBytes) + ", L1 " + Messages.bytes(l1Bytes)
                + ", L2 " + Messages.bytes(l2Bytes) + ", L3 " + Messages.bytes(l3Bytes) + ", TLB reach "
                + Messages.bytes(tlbReachBytes);
    }
}
