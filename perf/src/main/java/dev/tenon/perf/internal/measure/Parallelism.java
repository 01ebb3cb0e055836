package dev.tenon.perf.internal.measure;

import java.util.Map;

/**
 * How a run's workers spent the phases that they shared. The rest of the run is serial.
 *
 * @param wallNs how long those phases took
 * @param busyNs the time that all workers spent in steps
 * @param balancedNs what that would be if in each phase all had been as busy as the busiest
 */
public record Parallelism(long wallNs, long busyNs, long balancedNs) {
    static Parallelism of(Map<String, Long> counters) {
        return new Parallelism(
                counters.getOrDefault("shared_phases_ns", 0L),
                counters.getOrDefault("workers_busy_ns", 0L),
                counters.getOrDefault("workers_balanced_ns", 0L));
    }

    /** Returns Amdahl's fraction for a run of that length: the share of its work that only one thread could do. */
    public double serialShare(long runNs) {
        double serialNs = Math.max(0, (double) (runNs - wallNs));
        return serialNs / (serialNs + (double) busyNs);
    }

    /** Returns the share of the workers' time that goes to waiting for the busiest. */
    public double imbalance() {
        return balancedNs == 0 ? 0 : 1 - (double) busyNs / (double) balancedNs;
    }
}
