package dev.tenon.engine.internal.operator.aggregate;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Numbers;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Values;
import dev.tenon.memory.internal.vector.Vector;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One group after another as all workers have it. It is a view, valid during the call that it is passed to. */
final class GroupCursor implements MergedGroup {
    private final Grouping grouping;
    private final List<Type> keyTypes;
    private final List<PartialAggregation> partials;
    private final GroupLookup lookup;
    private final Vector[] keyVectors;
    private final GroupKeyReader keyReader;
    /** For each partial, the address there of each group of the batch in hand, or 0. */
    private final long[][] addresses;

    private int owner;
    private int row;

    GroupCursor(TaskContext task, Grouping grouping, GroupKeys keys, List<PartialAggregation> partials) {
        this.grouping = grouping;
        this.keyTypes =
                keys.dictionary() == null ? keys.types() : keys.dictionary().keyTypes();
        this.partials = partials;
        this.lookup = new GroupLookup(keys, task);
        this.keyVectors = task.chunk(keyTypes.stream().map(Type::physicalType).toList()).vectors;
        this.keyReader = new GroupKeyReader(task, keys, lookup, keyVectors);
        this.addresses = partials.stream().map(_ -> task.longs()).toArray(long[][]::new);
    }

    /** A group's place: the first partial that has it, and its address there. */
    record Place(int owner, long group) {}

    /** Becomes each group in turn. One that a frozen partial lacks is left out, since some of its rows may have overflowed. */
    void forEach(Runnable action) {
        for (int first = 0; first < addresses.length; first++) {
            ToIntFunction<long[]> lister = partials.get(first).table.lister();
            for (int count; (count = lister.applyAsInt(addresses[first])) > 0; ) {
                findElsewhere(first, count);
                for (row = 0; row < count; row++) {
                    if (isFirstAndWhole()) {
                        action.run();
                    }
                }
            }
        }
    }

    Place place() {
        return new Place(owner, addresses[owner][row]);
    }

    void moveTo(Place place) {
        addresses[place.owner][0] = place.group;
        findElsewhere(place.owner, 1);
        row = 0;
    }

    @Override
    public long rows() {
        long rows = 0;
        for (long[] groups : addresses) {
            rows += groups[row] == 0 ? 0 : GroupTable.rows(groups[row]);
        }
        return rows;
    }

    @Override
    public List<@Nullable Object> key() {
        List<@Nullable Object> values = new ArrayList<>(keyVectors.length);
        for (int column = 0; column < keyVectors.length; column++) {
            Vector key = keyVectors[column];
            values.add(
                    key.physicalType == PhysicalType.NUMBER && !key.isNull(row)
                            ? Numbers.get(key, row).toPlainString()
                            : Values.box(keyTypes.get(column).data(), key, row));
        }
        return Collections.unmodifiableList(values);
    }

    @Override
    public boolean hasCells() {
        return holders().allMatch(index -> partials.get(index).table.cells(addresses[index][row]) == grouping.cells());
    }

    @Override
    public AggregateState whole(int aggregate) {
        AggregateState summary = new AggregateState();
        holders().forEach(index -> {
            partials.get(index)
                    .table
                    .ranges
                    .summarise(addresses[index][row], grouping.aggregates().get(aggregate), summary);
            for (int cell = 0; cell < partials.get(index).table.cells(addresses[index][row]); cell++) {
                summarise(index, aggregate, cell, summary);
            }
        });
        return summary;
    }

    @Override
    public AggregateState cell(int aggregate, int cell) {
        AggregateState summary = new AggregateState();
        for (int index = 0; index < addresses.length; index++) {
            if (addresses[index][row] != 0) {
                summarise(index, aggregate, cell, summary);
            }
        }
        return summary;
    }

    private void findElsewhere(int first, int count) {
        owner = first;
        keyReader.read(addresses[first], count);
        long[] words = lookup.encode(keyReader.stored, count);
        for (int index = 0; index < addresses.length; index++) {
            if (index != first) {
                lookup.find(partials.get(index).table, keyReader.stored, words, count, _ -> false);
                System.arraycopy(lookup.groups, 0, addresses[index], 0, count);
            }
        }
    }

    private boolean isFirstAndWhole() {
        for (int index = 0; index < addresses.length; index++) {
            if (addresses[index][row] == 0 ? partials.get(index).isFrozen() : index < owner) {
                return false;
            }
        }
        return true;
    }

    private IntStream holders() {
        return IntStream.range(0, addresses.length).filter(index -> addresses[index][row] != 0);
    }

    private void summarise(int index, int aggregate, int cell, AggregateState into) {
        GroupTable table = partials.get(index).table;
        table.accumulators[aggregate].summarise(table.record(addresses[index][row], cell), into);
    }
}
