package dev.tenon.engine.internal.estimate;

import dev.tenon.engine.Estimate;
import dev.tenon.engine.Snapshot;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.operator.aggregate.MergedGroup;
import dev.tenon.engine.internal.operator.sort.SortKey;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a snapshot shows of an aggregation's groups. Its expressions are over their columns: the keys, then the aggregates.
 *
 * @param steps what is done to the groups, in this order, before they are shown
 */
public record Listing(List<Column> keys, List<Column> values, List<Step> steps) {
    public record Column(String name, Expr value) {}

    public sealed interface Step {
        List<Expr> operands();
    }

    public record Having(List<Expr> operands) implements Step {}

    public record Order(List<SortKey> keys) implements Step {
        @Override
        public List<Expr> operands() {
            return keys.stream().map(SortKey::value).toList();
        }
    }

    public record Limit(long rows, long offset) implements Step {
        @Override
        public List<Expr> operands() {
            return List.of();
        }
    }

    /** A group that is not exact, with the estimates of each step's operands. */
    record Candidate(DefaultSnapshot.Row row, List<List<@Nullable Object>> operands) implements Snapshot.Group {
        @Override
        public List<@Nullable Object> key() {
            return row.key();
        }

        @Override
        public long rows() {
            return row.rows();
        }

        @Override
        public List<Estimate> values() {
            return row.values();
        }
    }

    List<String> keyNames() {
        return keys.stream().map(Column::name).toList();
    }

    public List<String> valueNames() {
        return values.stream().map(Column::name).toList();
    }

    /** Returns this listing with other expressions of the same types. */
    public Listing map(UnaryOperator<Expr> change) {
        UnaryOperator<List<Column>> columns = old -> old.stream()
                .map(column -> new Column(column.name, change.apply(column.value)))
                .toList();
        return new Listing(
                columns.apply(keys),
                columns.apply(values),
                steps.stream().map(step -> map(step, change)).toList());
    }

    public static Step map(Step step, UnaryOperator<Expr> change) {
        return switch (step) {
            case Having having ->
                new Having(having.operands.stream().map(change).toList());
            case Order order ->
                new Order(order.keys.stream()
                        .map(key -> key.of(change.apply(key.value())))
                        .toList());
            case Limit limit -> limit;
        };
    }

    /** Describes a group. {@code present} turns one of its values into what the snapshot gives. */
    Candidate describe(MergedGroup group, Linearizer known, Function<Expr, EstimatedValue> present) {
        return new Candidate(
                new DefaultSnapshot.Row(
                        keys.stream()
                                .<@Nullable Object>map(
                                        key -> spelled(known.of(key.value).value(), key.value.type()))
                                .toList(),
                        group.rows(),
                        values.stream().map(value -> present.apply(value.value)).toList()),
                steps.stream()
                        .map(step -> step.operands().stream()
                                .<@Nullable Object>map(
                                        operand -> known.of(operand).value())
                                .toList())
                        .toList());
    }

    /** A key that is a computed number is a cell in the exact groups, and has to be recognised there. */
    private static @Nullable Object spelled(@Nullable Object key, Type type) {
        return key instanceof BigDecimal number && type.isText() ? number.toPlainString() : key;
    }

    /** Takes the steps by the groups' estimates. A condition that has none yet drops no group. */
    List<DefaultSnapshot.Row> apply(List<Candidate> groups) {
        Stream<Candidate> listed = groups.stream();
        for (int index = 0; index < steps.size(); index++) {
            int step = index;
            listed = switch (steps.get(step)) {
                case Having _ ->
                    listed.filter(group -> group.operands.get(step).stream().noneMatch(Boolean.FALSE::equals));
                case Order order ->
                    listed.sorted((one, other) -> compare(order, one.operands.get(step), other.operands.get(step)));
                case Limit limit -> listed.skip(limit.offset).limit(limit.rows);
            };
        }
        return listed.map(Candidate::row).toList();
    }

    private static int compare(Order order, List<@Nullable Object> one, List<@Nullable Object> other) {
        int sign = 0;
        for (int index = 0; sign == 0 && index < one.size(); index++) {
            SortKey key = order.keys.get(index);
            Object first = one.get(index);
            Object second = other.get(index);
            if (first == null || second == null) {
                sign = Boolean.compare((first == null) != key.nullsFirst(), (second == null) != key.nullsFirst());
            } else {
                sign = key.descending() ? Linearizer.compare(second, first) : Linearizer.compare(first, second);
            }
        }
        return sign;
    }
}
