package dev.tenon.engine.internal.output;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Parser;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.expr.Typing;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.internal.Words;
import dev.tenon.memory.internal.flow.Chunk;
import dev.tenon.memory.internal.flow.Output;
import dev.tenon.memory.internal.flow.Shape;
import dev.tenon.memory.internal.flow.Vector;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Counts and sums over the joined rows. Each worker keeps its own, and no row is stored. */
public final class Totals implements Output {
    private static final Pattern CALL =
            Pattern.compile("\\s*(count|sum)\\s*\\((.*)\\)\\s*", Pattern.CASE_INSENSITIVE | Pattern.DOTALL);

    /** The column of {@code count(*)}. */
    private static final int ROWS = -1;

    private record Total(boolean sums, int column) {}

    private final List<Total> totals = new ArrayList<>();
    private final List<Expr> values = new ArrayList<>();
    private final Queue<Partial> partials = new ConcurrentLinkedQueue<>();

    public Totals(List<String> calls, Parser.Scope scope) {
        for (String text : calls) {
            java.util.regex.Matcher call = CALL.matcher(text);
            if (!call.matches()) {
                throw new InvalidJoinException(
                        Words.quote(text) + " is not a total; write count(*), count(x) or sum(x)");
            }
            boolean sums = call.group(1).equalsIgnoreCase("sum");
            if (!sums && call.group(2).strip().equals("*")) {
                totals.add(new Total(false, ROWS));
            } else {
                Expr value = Parser.value(call.group(2), scope);
                totals.add(new Total(sums, values.size()));
                values.add(sums ? Typing.summable(value) : value);
            }
        }
    }

    /** Returns what the join has to compute for each row. */
    public List<Expr> values() {
        return values;
    }

    @Override
    public Writer writer(int worker) {
        Partial partial = new Partial();
        partials.add(partial);
        return partial;
    }

    /** Merges the workers' totals, after the run. */
    public List<@Nullable Number> result() {
        List<@Nullable Number> result = new ArrayList<>();
        for (int total = 0; total < totals.size(); total++) {
            long count = 0;
            double real = 0;
            BigDecimal exact = BigDecimal.ZERO;
            for (Partial partial : partials) {
                count += partial.counts[total];
                real += partial.reals[total];
                exact = exact.add(partial.exacts[total].value());
            }
            if (!totals.get(total).sums()) {
                result.add(count);
            } else if (count == 0) {
                result.add(null);
            } else {
                result.add(values.get(totals.get(total).column()).type().is(Type.Family.REAL) ? (Number) real : exact);
            }
        }
        return Collections.unmodifiableList(result);
    }

    private final class Partial implements Writer {
        final long[] counts = new long[totals.size()];
        final double[] reals = new double[totals.size()];
        final ExactSum[] exacts =
                Stream.generate(ExactSum::new).limit(totals.size()).toArray(ExactSum[]::new);
        private final Type[] types = values.stream().map(Expr::type).toArray(Type[]::new);

        @Override
        public void write(Chunk chunk) {
            for (int index = 0; index < counts.length; index++) {
                Total total = totals.get(index);
                counts[index] += chunk.size;
                if (total.column() != ROWS) {
                    Vector vector = chunk.vectors[total.column()];
                    for (int i = 0; vector.hasNulls && i < chunk.size; i++) {
                        counts[index] -= vector.nulls[i] ? 1 : 0;
                    }
                    if (total.sums()) {
                        sum(index, types[total.column()], vector, chunk.size);
                    }
                }
            }
        }

        /** A null row holds zero, so it can be added like any other. */
        private void sum(int index, Type type, Vector vector, int count) {
            if (vector.shape == Shape.NUMBER) {
                exacts[index].addNumbers(vector, count);
            } else if (type.is(Type.Family.REAL)) {
                // A batch is summed on its own first, which keeps the rounding error of a long sum small.
                double batch = 0;
                for (int i = 0; i < count; i++) {
                    batch += Double.longBitsToDouble(vector.values()[i]);
                }
                reals[index] += batch;
            } else {
                exacts[index].addAll(vector.values(), count, type.data().scale());
            }
        }
    }
}
