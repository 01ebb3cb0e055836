package dev.tenon.engine.internal.driver;

import dev.tenon.engine.JoinSummary;
import dev.tenon.engine.internal.bind.Binder;
import dev.tenon.engine.internal.bind.JoinSpec;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.memory.Batch;
import dev.tenon.memory.internal.text.Messages;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Sums up the plan of {@link Binder#matchCounts} for one side. Workers add their batches under its lock. */
public final class MatchCounts implements JoinSummary.Input {
    private static final int SHOWN_KEYS = 5;
    private static final int POSITION = 0;
    private static final int MATCHES = 1;
    private static final int FIRST_KEY = 2;

    private final NavigableMap<Long, List<@Nullable Object>> keysByPosition = new TreeMap<>();
    private long matched;
    private long unmatched;
    private long multiplied;

    private record Both(MatchCounts left, MatchCounts right) implements JoinSummary {
        @Override
        public String toString() {
            return "left:  " + left + "\nright: " + right;
        }
    }

    private MatchCounts() {}

    /** Runs a join once for each side, so its inputs have to be repeatable. */
    public static JoinSummary of(Engine engine, JoinSpec spec) {
        BySide<MatchCounts> counts = BySide.of(side -> {
            MatchCounts own = new MatchCounts();
            new PlanRunner(engine, new Binder(spec).matchCounts(side), spec.control()).forEach(() -> own::add);
            return own;
        });
        return new Both(counts.left(), counts.right());
    }

    @Override
    public long matched() {
        return matched;
    }

    @Override
    public long unmatched() {
        return unmatched;
    }

    @Override
    public long multiplied() {
        return multiplied;
    }

    @Override
    public List<List<@Nullable Object>> unmatchedKeys() {
        return List.copyOf(keysByPosition.values());
    }

    @Override
    public String toString() {
        String examples =
                keysByPosition.values().stream().map(MatchCounts::spell).collect(Collectors.joining(", "));
        return String.format(
                Locale.ROOT,
                "%s: %,d matched, %,d of them more than once; %,d unmatched%s",
                Messages.count(matched + unmatched, "row"),
                matched,
                multiplied,
                unmatched,
                examples.isEmpty() ? "" : ", such as " + examples);
    }

    private synchronized void add(Batch rows) {
        for (long row = 0; row < rows.rowCount(); row++) {
            long matches = rows.getLong(MATCHES, row);
            matched += matches > 0 ? 1 : 0;
            multiplied += matches > 1 ? 1 : 0;
            if (matches == 0) {
                unmatched++;
                noteKey(rows, row);
            }
        }
    }

    private void noteKey(Batch rows, long row) {
        long position = rows.getLong(POSITION, row);
        if (rows.schema().size() == FIRST_KEY
                || (keysByPosition.size() == SHOWN_KEYS && position > keysByPosition.lastKey())) {
            return;
        }
        List<@Nullable Object> key = IntStream.range(FIRST_KEY, rows.schema().size())
                .<@Nullable Object>mapToObj(column -> rows.get(column, row))
                .toList();
        Predicate<List<@Nullable Object>> same = other -> Arrays.deepEquals(key.toArray(), other.toArray());
        if (keysByPosition.headMap(position).values().stream().noneMatch(same)) {
            keysByPosition.values().removeIf(same);
            keysByPosition.put(position, key);
        }
        if (keysByPosition.size() > SHOWN_KEYS) {
            keysByPosition.pollLastEntry();
        }
    }

    private static String spell(List<@Nullable Object> key) {
        String values = key.stream().map(UniquenessCheck::spell).collect(Collectors.joining(", "));
        return key.size() == 1 ? values : "(" + values + ")";
    }
}
