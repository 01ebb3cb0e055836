package dev.tenon.engine.internal.keys;

import dev.tenon.engine.Advice;
import dev.tenon.engine.internal.Engine;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.Run;
import dev.tenon.engine.internal.plan.Binder;
import dev.tenon.engine.internal.plan.Query;
import dev.tenon.engine.internal.plan.Request;
import dev.tenon.memory.internal.Words;
import dev.tenon.memory.internal.Workspace;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Warns of what samples of both sides' keys show. */
public final class Adviser {
    /** A result is enormous from this many rows on, if that is also this many times the larger input. */
    private static final double ENORMOUS_ROWS = 1e6;

    private static final double ENORMOUS_FACTOR = 20;

    private Adviser() {}

    public static List<Advice> advise(Engine engine, Request request) {
        Binder binder = new Binder(request);
        Query query = binder.query(List.of(), engine.tuning());
        Run run = engine.errand(query);
        try (Workspace _ = run.workspace()) {
            KeySample left = KeySample.of(run, query.left(), binder.comparedKeys(Side.LEFT));
            KeySample right = KeySample.of(run, query.right(), binder.comparedKeys(Side.RIGHT));
            List<Advice> advice = new ArrayList<>();
            for (int key = 0; key < left.keys().size(); key++) {
                advice.addAll(NearMisses.find(left, right, key));
            }
            double pairs = repeatedPairs(left, right);
            long larger = Math.max(request.left.estimatedRows(), request.right.estimatedRows());
            if (query.emitsPairs()
                    && Math.min(pairs, (double) request.limit)
                            >= Math.max(ENORMOUS_ROWS, ENORMOUS_FACTOR * (double) larger)) {
                long rounded = new BigDecimal(pairs, new MathContext(2)).longValue();
                advice.add(new Warning(
                        "keys repeat on both sides (many-to-many), which makes about " + Words.count(rounded, "pair")
                                + " of rows or more",
                        Set.of()));
            }
            return List.copyOf(advice);
        }
    }

    private static double repeatedPairs(KeySample left, KeySample right) {
        Map<List<String>, Double> rights = repeats(right);
        return repeats(left).entrySet().stream()
                .mapToDouble(key -> key.getValue() * rights.getOrDefault(key.getKey(), 0.0))
                .sum();
    }

    /** Estimates the rows of each repeated key. One whose rows are adjacent is taken to end there, as in a sorted file. */
    private static Map<List<String>, Double> repeats(KeySample sample) {
        Map<List<String>, IntSummaryStatistics> places = new HashMap<>();
        for (int row = 0; row < sample.rows().size(); row++) {
            places.computeIfAbsent(sample.rows().get(row), _ -> new IntSummaryStatistics())
                    .accept(row);
        }
        Map<List<String>, Double> rows = new HashMap<>();
        places.forEach((key, own) -> {
            if (own.getCount() > 1) {
                boolean spread = own.getMax() - own.getMin() >= sample.rows().size() / 2;
                // The first sighting only chose the key, so it says nothing of how often it occurs.
                rows.put(key, 1 + (double) (own.getCount() - 1) * (spread ? sample.scale() : 1));
            }
        });
        return rows;
    }
}
