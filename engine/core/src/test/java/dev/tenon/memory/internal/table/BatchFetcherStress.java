package dev.tenon.memory.internal.table;

import static org.openjdk.jcstress.annotations.Expect.ACCEPTABLE;

import dev.tenon.engine.Races;
import dev.tenon.memory.BatchSource;
import dev.tenon.memory.Column;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.platform.EngineThreads;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.LongStream;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.II_Result;

public final class BatchFetcherStress {
    private BatchFetcherStress() {}

    /** The rival of the one actor is the fetcher's own thread. */
    @JCStressTest
    @Outcome(
            id = "8, 8",
            desc = "Each answer came in its turn, for one call each; a lost wake-up or stop hangs",
            expect = ACCEPTABLE)
    @State
    public static class EachRequestIsAnsweredOnceAndClosingEndsTheThread {
        private static final List<Table> TABLES = LongStream.range(0, 8)
                .mapToObj(value ->
                        Table.builder().column("value", Column.ofLongs(value)).build())
                .toList();

        private Thread reader;
        private int calls;

        @Actor
        public void taker(II_Result result) {
            Semaphore wakes = new Semaphore(0);
            try (BatchFetcher fetcher =
                    new BatchFetcher(new CountingSource(), wakes::release, new EngineThreads(null))) {
                for (Table expected : TABLES) {
                    while (!fetcher.hasAnswer()) {
                        wakes.acquireUninterruptibly();
                    }
                    result.r1 += expected.equals(fetcher.take()) ? 1 : 0;
                }
            }
            Races.spinUntil(() -> !reader.isAlive());
            result.r2 = calls;
        }

        private final class CountingSource implements BatchSource {
            @Override
            public Schema schema() {
                return TABLES.getFirst().schema();
            }

            @Override
            public Table next() {
                reader = Thread.currentThread();
                return TABLES.get(calls++);
            }
        }
    }
}
