package dev.tenon.engine.internal.operator.aggregate;

import dev.tenon.engine.ClusterAggregation;
import dev.tenon.engine.Snapshot;
import dev.tenon.memory.internal.scan.BlockPermutation;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Groups on the heap, in a form that travels between machines and adds up. For one thread at a time. */
@SuppressWarnings("serial") // The keys are boxed values, and the collections are the JDK's.
public final class SerializedGroups implements Groups, ClusterAggregation.Partial {
    private static final long serialVersionUID = 1;

    private final TreeMap<List<@Nullable Object>, Group> byKey =
            new TreeMap<>((Comparator<List<@Nullable Object>> & Serializable) BoxedOrder::compareKeys);

    public void addAll(SerializedGroups other) {
        other.byKey.forEach((key, group) -> byKey.merge(key, group, Group::add));
    }

    void add(MergedGroup view, Grouping grouping) {
        Group group = new Group(view);
        for (int aggregate = 0; aggregate < grouping.aggregates().size(); aggregate++) {
            AggregateState whole = view.whole(aggregate);
            for (int cell = 0; cell < (group.hasCells ? grouping.cells() : 1); cell++) {
                AggregateState summary = group.hasCells ? view.cell(aggregate, cell) : whole;
                if (summary.count() > 0) {
                    summary.addRanges(whole.rangeOfX(), whole.rangeOfY());
                    group.summaries.put(aggregate * BlockPermutation.GROUPS + cell, summary);
                }
            }
        }
        byKey.put(group.key, group);
    }

    @Override
    public <G extends Snapshot.Group> Merged<G> largest(int most, Function<MergedGroup, G> describe) {
        List<G> groups = byKey.values().stream()
                .sorted(Comparator.comparingLong(Group::rows).reversed())
                .limit(most)
                .sorted(Comparator.comparing(Group::key, BoxedOrder::compareKeys))
                .map(describe)
                .toList();
        return new Merged<>(
                groups, byKey.values().stream().mapToLong(Group::rows).sum(), byKey.size() > most);
    }

    public <G extends Snapshot.Group> List<G> all(Function<MergedGroup, G> describe) {
        return byKey.values().stream().map(describe).toList();
    }

    private static final class Group implements MergedGroup, Serializable {
        private static final long serialVersionUID = 1;

        final List<@Nullable Object> key;

        /** By aggregate, then cell. One side is sampled, and most tasks fill few of its cells. */
        final TreeMap<Integer, AggregateState> summaries = new TreeMap<>();

        long rows;
        boolean hasCells;

        Group(MergedGroup view) {
            this.key = view.key();
            this.rows = view.rows();
            this.hasCells = view.hasCells();
        }

        Group add(Group other) {
            rows += other.rows;
            hasCells &= other.hasCells;
            other.summaries.forEach((cell, summary) ->
                    summaries.computeIfAbsent(cell, _ -> new AggregateState()).add(summary));
            return this;
        }

        @Override
        public long rows() {
            return rows;
        }

        @Override
        public List<@Nullable Object> key() {
            return key;
        }

        @Override
        public boolean hasCells() {
            return hasCells;
        }

        @Override
        public AggregateState whole(int aggregate) {
            AggregateState whole = new AggregateState();
            summaries
                    .subMap(aggregate * BlockPermutation.GROUPS, (aggregate + 1) * BlockPermutation.GROUPS)
                    .values()
                    .forEach(whole::add);
            return whole;
        }

        @Override
        public AggregateState cell(int aggregate, int cell) {
            return summaries.getOrDefault(aggregate * BlockPermutation.GROUPS + cell, new AggregateState());
        }
    }
}
