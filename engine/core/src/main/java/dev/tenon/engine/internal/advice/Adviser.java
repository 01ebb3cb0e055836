package dev.tenon.engine.internal.advice;

import dev.tenon.engine.Advice;
import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.memory.internal.text.Messages;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Warns of what samples of both sides' keys show. */
public final class Adviser {
    /** A result is enormous from this many rows on, if that is also this many times the larger input. */
    private static final double ENORMOUS_ROWS = 1e6;

    private static final double ENORMOUS_FACTOR = 20;

    /** A key that has been missing for this many of its usual gaps is taken to have ended. */
    private static final int MAX_GAPS = 8;

    /** A nested loop over so many pairs takes seconds. */
    private static final double MANY_PAIRS = 1e8;

    private Adviser() {}

    /** Returns a warning if a join has nothing to narrow its pairs by, and those are many. */
    private static Optional<String> ofNestedLoop(BoundJoin join) {
        boolean endsSoon = join.conditions().isEmpty()
                && (!join.emitsPairs() || join.semantics().keepsOneMatch() || (double) join.limit() < MANY_PAIRS);
        if (!join.comparesAllPairs() || join.allPairs() < MANY_PAIRS || endsSoon) {
            return Optional.empty();
        }
        return Optional.of(
                "the join has no key and no range, so it " + (join.conditions().isEmpty() ? "gives" : "compares")
                        + " all of about " + roughly(join.allPairs()) + " of rows");
    }

    public static List<Advice> advise(TaskContext task, BoundJoin join) {
        if (!join.hasKeys()) {
            return ofNestedLoop(join).<Advice>map(message -> new Warning(message, Set.of())).stream()
                    .toList();
        }

        KeyTextSample left = KeyTextSample.of(task, join.left(), join.comparedKeys(Side.LEFT));
        KeyTextSample right = KeyTextSample.of(task, join.right(), join.comparedKeys(Side.RIGHT));
        List<Advice> advice = new ArrayList<>();
        for (int key = 0; key < left.keys().size(); key++) {
            advice.addAll(NearMisses.find(left, right, key));
        }
        double pairs = repeatedPairs(left, right);
        long larger = Math.max(
                join.left().source().estimatedRows(), join.right().source().estimatedRows());
        boolean makesAllPairs = join.emitsPairs()
                && !join.semantics().keepsOneMatch()
                && (join.index() == null || join.index().scansWholeKeys());
        if (makesAllPairs
                && Math.min(pairs, (double) join.limit())
                        >= Math.max(ENORMOUS_ROWS, ENORMOUS_FACTOR * (double) larger)) {

            advice.add(new Warning(
                    "keys repeat on both sides (many-to-many), which makes about " + roughly(pairs)
                            + " of rows or more",
                    Set.of()));
        }
        return List.copyOf(advice);
    }

    private static String roughly(double pairs) {
        return Messages.count(new BigDecimal(Math.min(pairs, 1e18), new MathContext(2)).longValue(), "pair");
    }

    private static double repeatedPairs(KeyTextSample left, KeyTextSample right) {
        Map<List<String>, Double> rights = repeats(right);
        return repeats(left).entrySet().stream()
                .mapToDouble(key -> key.getValue() * rights.getOrDefault(key.getKey(), 0.0))
                .sum();
    }

    /**
     * Estimates the rows of each repeated key. The sample may be an input's first rows, so only a key that keeps coming back
     * between others, to the sample's end, is expected in the rest. Adjacent rows count as one sighting.
     */
    private static Map<List<String>, Double> repeats(KeyTextSample sample) {
        List<List<String>> keys = sample.rows();
        Map<List<String>, Integer> counts = new HashMap<>();
        Map<List<String>, IntSummaryStatistics> sightings = new HashMap<>();
        for (int row = 0; row < keys.size(); row++) {
            counts.merge(keys.get(row), 1, Integer::sum);
            if (row == 0 || !keys.get(row).equals(keys.get(row - 1))) {
                sightings
                        .computeIfAbsent(keys.get(row), _ -> new IntSummaryStatistics())
                        .accept(row);
            }
        }
        Map<List<String>, Double> rows = new HashMap<>();
        sightings.forEach((key, places) -> {
            int seen = counts.getOrDefault(key, 0);
            long gap = keys.size() / places.getCount();
            boolean recurs = places.getMax() - places.getMin() >= keys.size() / 2
                    && keys.size() - places.getMax() <= MAX_GAPS * gap;
            if (seen > 1) {
                // The first sighting only chose the key, so it says nothing of how often it occurs.
                rows.put(key, seen + (recurs ? (double) (places.getCount() - 1) * (sample.scale() - 1) : 0));
            }
        });
        return rows;
    }
}
