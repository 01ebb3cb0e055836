package dev.tenon.perf.internal.stress;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.Cursor;
import dev.tenon.engine.Join;
import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.engine.JoinType;
import dev.tenon.hashing.TableKind;
import dev.tenon.memory.Batch;
import dev.tenon.memory.Source;
import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.BenchmarkException;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Predicate;

/** One join drawn from a seed, perhaps with a mishap that it has to survive. */
final class RandomJoin {
    enum Ending {
        CHECKED,
        CHECKED_AFTER_SPILLING,
        CANCELLED,
        FAILED_AS_INJECTED,
        REFUSED
    }

    private enum Mishap {
        NONE,
        CANCEL,
        INTERRUPT,
        THROW
    }

    private static final class Injected extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    private static final int MAX_ROWS = 400_000;

    private final SplittableRandom random;
    private final JoinMonitor monitor = new JoinMonitor();
    private final Thread caller = Thread.currentThread();
    private final Keys.Form form;
    private final JoinType type;
    private final Algorithm algorithm;
    private final Pairing pairing;
    private final boolean keepsOrder;
    private final Mishap mishap;
    private final AtomicInteger callsToMishap;
    private final LongAdder count = new LongAdder();
    private final LongAdder sum = new LongAdder();

    /** The left and the right number of the last row, with the greatest for none, if the order is kept. */
    private long[] lastRow = {-1, -1};

    RandomJoin(long seed) {
        random = new SplittableRandom(seed);
        form = pick(Keys.Form.values());
        type = pick(JoinType.values());
        pairing = Pairing.draw(random, type, MAX_ROWS);
        keepsOrder = random.nextInt(4) == 0;
        algorithm = random.nextInt(4) == 0 ? Algorithm.AUTO : pick(Algorithm.values());
        mishap = random.nextInt(4) == 0 ? pick(Mishap.values()) : Mishap.NONE;
        callsToMishap = new AtomicInteger(1 + random.nextInt(20));
    }

    /** {@code mayRefuse} tells the engine's own failures that its settings call for. Any other is thrown. */
    Ending run(JoinEngine engine, Predicate<TenonException> mayRefuse) {
        int leftRows = rows();
        int rightRows = rows();
        int distinct = Math.max(1, Math.max(leftRows, rightRows) / pick(new Integer[] {1, 1, 2, 8}));
        // One side's hot key may fill the memory alone. The result stays small, as the other side has few of it.
        int hot = random.nextInt(5);
        boolean nullsEqual = random.nextInt(5) == 0 && pairing.hasKey();
        double nullShare = random.nextBoolean() ? 0 : nullsEqual ? 0.001 : 0.1;
        Keys left = Keys.draw(random, leftRows, distinct, hot == 0 ? random.nextDouble() : 0, nullShare);
        Keys right = Keys.draw(random, rightRows, distinct, hot == 1 ? random.nextDouble() : 0, nullShare);

        boolean pairs = type != JoinType.SEMI && type != JoinType.ANTI;
        Join join = pairing.applyTo(
                        engine.join(source(left), source(right)),
                        form == Keys.Form.COMPOSITE ? new String[] {"k", "j"} : new String[] {"k"})
                .type(type)
                .nullsEqual(nullsEqual)
                .algorithm(algorithm)
                .table(random.nextBoolean() ? TableKind.AUTO : pick(TableKind.values()))
                .select(pairs ? new String[] {"left.v", "right.v"} : new String[] {"left.v"})
                .seed(random.nextLong())
                .monitor(monitor);
        Ending ending = deliver(keepsOrder ? join.keepOrder() : join, mayRefuse);
        if (ending == Ending.CHECKED) {
            new Answer(count.sum(), sum.sum()).require(Oracle.join(left, right, type, nullsEqual, pairing), toString());
            return monitor.statistics().orElseThrow().spillBytesWritten() > 0 ? Ending.CHECKED_AFTER_SPILLING : ending;
        }
        return ending;
    }

    @Override
    public String toString() {
        return Spelling.of(algorithm) + " " + Spelling.of(type) + " join on " + Spelling.of(form) + " keys, "
                + Spelling.of(pairing.kind()) + (keepsOrder ? ", in order" : "");
    }

    private Ending deliver(Join join, Predicate<TenonException> mayRefuse) {
        try {
            if (random.nextBoolean()) {
                join.forEach(() -> this::add);
            } else {
                try (Cursor cursor = join.open()) {
                    while (cursor.next()) {
                        add(cursor.batch());
                    }
                }
            }
            return Ending.CHECKED;
        } catch (Injected _) {
            return Ending.FAILED_AS_INJECTED;
        } catch (CancellationException cancelled) {
            if (mishap != Mishap.CANCEL && mishap != Mishap.INTERRUPT) {
                throw cancelled;
            }
            return Ending.CANCELLED;
        } catch (TenonException failure) {
            if (!mayRefuse.test(failure)) {
                throw new BenchmarkException(toString(), failure);
            }
            return Ending.REFUSED;
        }
    }

    private void add(Batch batch) {
        perhapsMishap();
        for (int row = 0; keepsOrder && row < batch.size(); row++) {
            requireInOrder(number(batch, 0, row), number(batch, 1, row));
        }
        count.add(batch.size());
        sum.add(digest(batch));
    }

    private void requireInOrder(long left, long right) {
        long[] row = {left & Long.MAX_VALUE, right & Long.MAX_VALUE};
        if (Arrays.compare(lastRow, row) >= 0) {
            throw new BenchmarkException(this + " gave " + Arrays.toString(row) + " after " + Arrays.toString(lastRow));
        }
        lastRow = row;
    }

    private void perhapsMishap() {
        if (callsToMishap.decrementAndGet() == 0) {
            switch (mishap) {
                case CANCEL -> monitor.cancel();
                case INTERRUPT -> caller.interrupt();
                case THROW -> throw new Injected();
                case NONE -> {}
            }
        }
    }

    static long digest(Batch batch) {
        long digests = 0;
        for (int row = 0; row < batch.size(); row++) {
            digests += Oracle.digest(number(batch, 0, row), number(batch, 1, row));
        }
        return digests;
    }

    private static long number(Batch batch, int column, int row) {
        return column >= batch.schema().size() || batch.isNull(column, row) ? Oracle.NONE : batch.getLong(column, row);
    }

    private Source source(Keys keys) {
        return random.nextInt(4) == 0
                ? keys.stream(form, 100 + random.nextInt(5000), this::perhapsMishap)
                : keys.table(form, 0, keys.ids.length);
    }

    private int rows() {
        return random.nextInt(random.nextInt(5) == 0 ? 50 : MAX_ROWS);
    }

    private <T> T pick(T[] choices) {
        return choices[random.nextInt(choices.length)];
    }
}
