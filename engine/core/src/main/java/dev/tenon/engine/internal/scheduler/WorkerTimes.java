package dev.tenon.engine.internal.scheduler;

/**
 * How workers have spent the phases that several of them shared. The rest of a run is serial.
 *
 * @param wallNs how long those phases took
 * @param busyNs the time that all workers spent in steps
 * @param balancedNs what that would be if in each phase all had been as busy as the busiest
 */
public record WorkerTimes(long wallNs, long busyNs, long balancedNs) {
    public static final WorkerTimes NONE = new WorkerTimes(0, 0, 0);

    static WorkerTimes ofPhase(long wallNs, long[] busyNs) {
        long sum = 0;
        long max = 0;
        for (long worker : busyNs) {
            sum += worker;
            max = Math.max(max, worker);
        }
        return busyNs.length == 1 ? NONE : new WorkerTimes(wallNs, sum, max * busyNs.length);
    }

    public WorkerTimes plus(WorkerTimes other) {
        return new WorkerTimes(wallNs + other.wallNs, busyNs + other.busyNs, balancedNs + other.balancedNs);
    }
}
