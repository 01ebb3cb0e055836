package dev.tenon.engine.internal.output;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;

import dev.tenon.engine.Races;
import dev.tenon.engine.internal.join.Run;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.engine.internal.run.Signal;
import dev.tenon.engine.internal.run.Workers;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.flow.Chunk;
import dev.tenon.memory.internal.flow.Output;
import dev.tenon.memory.internal.flow.Shape;
import dev.tenon.memory.internal.flow.Step;
import java.util.StringJoiner;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.L_Result;

public final class QueuedCursorStress {
    private QueuedCursorStress() {}

    @JCStressTest
    @Outcome(id = "1 2 3 4 5 6 7 8 9 10", desc = "Every batch once, in order", expect = ACCEPTABLE)
    @State
    public static class BatchIsRefilledOnlyAfterTheConsumerMovesOn {
        /** More than a worker's parcels, so that each is handed back. */
        private static final int BATCHES = 10;

        private static final Schema SCHEMA = Schema.of(new Field("number", DataType.INT64, false));

        private final Signal signal = new Signal(true);
        private final Run run = Races.run(Races.workspace(), signal::wake);
        private final QueuedCursor cursor = new QueuedCursor(run, SCHEMA, signal);
        private final Output.Writer writer = cursor.output().writer(0);
        private final Chunk chunk = run.chunk(Shape.of(SCHEMA));
        private int written;

        public BatchIsRefilledOnlyAfterTheConsumerMovesOn() {
            run.job().start(() -> new Phase("write", _ -> this::writeNext, () -> Phase.END));
        }

        @Actor
        public void agent() {
            Workers.drive(run.job(), signal, () -> false);
        }

        @Actor
        public void consumer(L_Result result) {
            StringJoiner numbers = new StringJoiner(" ");
            try (cursor) {
                while (cursor.next()) {
                    numbers.add(Long.toString(cursor.batch().getLong(0, 0)));
                }
            }
            result.r1 = numbers.toString();
        }

        private Step writeNext() {
            if (!writer.ready()) {
                return Step.BLOCKED;
            }
            if (written == BATCHES) {
                return Step.DONE;
            }
            chunk.vectors[0].values()[0] = ++written;
            chunk.size = 1;
            writer.write(chunk);
            return Step.WORKED;
        }
    }
}
