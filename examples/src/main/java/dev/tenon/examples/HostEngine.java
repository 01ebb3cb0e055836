package dev.tenon.examples;

import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinOperator;
import dev.tenon.engine.JoinSide;
import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.MemoryPool;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Table;
import java.util.stream.LongStream;

/** A host drives a join on its own thread and memory, and takes that memory back half-way. */
final class HostEngine {
    private static final int BATCHES = 100;
    private static final int BATCH_ROWS = 4096;

    private HostEngine() {}

    private static final class Pool implements MemoryPool {
        private long free = 256 << 20;

        @Override
        public synchronized boolean tryReserve(long bytes) {
            boolean granted = bytes <= free;
            free -= granted ? bytes : 0;
            return granted;
        }

        @Override
        public synchronized void release(long bytes) {
            free += bytes;
        }
    }

    static void main() {
        Schema ids = Schema.of(new Field("id", DataType.INT64, false));
        int built = 0;
        int probed = 0;
        long rows = 0;
        long released = 0;
        try (JoinEngine engine = JoinEngine.builder().build();
                JoinOperator join = engine.operator(ids, ids)
                        .on("id")
                        .buildSide(JoinSide.RIGHT)
                        .memoryPool(new Pool())
                        .open()) {
            for (JoinOperator.State state = join.advance();
                    state != JoinOperator.State.FINISHED;
                    state = join.advance()) {
                switch (state) {
                    case NEEDS_BUILD -> {
                        if (built < BATCHES) {
                            join.addBuild(batch(built++));
                        } else {
                            join.finishBuild();
                        }
                    }
                    case NEEDS_PROBE -> {
                        released += probed == BATCHES / 2 ? join.releaseMemory() : 0;
                        if (probed < BATCHES) {
                            join.addProbe(batch(probed++));
                        } else {
                            join.finishProbe();
                        }
                    }
                    case HAS_OUTPUT -> rows += join.output().size();
                    default -> {
                        // A scheduler would run another task now.
                    }
                }
            }
        }
        IO.println(rows + " rows, gave memory back: " + (released > 0));
    }

    private static Table batch(long number) {
        return Table.builder()
                .column(
                        "id",
                        Column.ofLongs(LongStream.range(number * BATCH_ROWS, (number + 1) * BATCH_ROWS)
                                .toArray()))
                .build();
    }
}
