package dev.tenon.engine.internal.join;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;

import dev.tenon.engine.Races;
import dev.tenon.engine.internal.rows.Partitions;
import dev.tenon.engine.internal.rows.RowLayout;
import java.util.List;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

public final class PartitionQueueStress {
    private PartitionQueueStress() {}

    @JCStressTest
    @Outcome(id = "32, -1", desc = "All partitions were taken, and a bit is set for each", expect = ACCEPTABLE)
    @State
    public static class EachPartitionIsHandedOutOnce {
        private static final int COUNT = Integer.SIZE;
        private static final long UNREAD_PAGE = 64;

        private final int[] counts = new int[2];
        private final int[] bits = new int[2];
        private final PartitionQueue queue;

        public EachPartitionIsHandedOutOnce() {
            RowLayout layout = new RowLayout(List.of(), RowLayout.NO_COLUMN, false);
            Partitions partitions = new Partitions(layout, COUNT, Races.workspace(), 0);
            for (int partition = 0; partition < COUNT; partition++) {
                partitions.adopt(partition, UNREAD_PAGE, 1);
            }
            queue = new PartitionQueue(partitions.rewind(), COUNT, 2);
        }

        @Actor
        public void first() {
            takeAll(0);
        }

        @Actor
        public void second() {
            takeAll(1);
        }

        @Arbiter
        public void count(II_Result result) {
            result.r1 = counts[0] + counts[1];
            result.r2 = bits[0] | bits[1];
        }

        private void takeAll(int worker) {
            for (int taken = queue.take(worker); taken != PartitionQueue.NONE; taken = queue.take(worker)) {
                counts[worker]++;
                bits[worker] |= 1 << taken;
            }
        }
    }
}
