package dev.tenon.engine.internal.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class WorkerTimesTest {
    @Test
    void imbalanceIsTakenPhaseByPhase() {
        WorkerTimes times =
                WorkerTimes.ofPhase(30, new long[] {30, 10}).plus(WorkerTimes.ofPhase(30, new long[] {10, 30}));
        assertThat(times).isEqualTo(new WorkerTimes(60, 80, 120));
    }

    @Test
    void aLoneWorkerSharesNothing() {
        WorkerTimes times = WorkerTimes.ofPhase(40, new long[] {40, 40}).plus(WorkerTimes.ofPhase(15, new long[] {15}));
        assertThat(times).isEqualTo(new WorkerTimes(40, 80, 80));
    }
}
