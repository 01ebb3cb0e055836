package dev.tenon.engine.internal.operator.aggregate;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Numbers;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.util.List;

/**
 * The {@link Range} of each summed argument in each group of an estimate, which tells how heavy its tails are. A range is two
 * words in the group's header: unscaled integers, or else doubles whose bits have been made to order as integers do. For one thread.
 */
final class GroupRanges {
    private static final int RANGE_BYTES = 2 * Long.BYTES;

    private final List<Expr> arguments;
    private final int[] columns;

    /** The bytes of the header that lie between the ranges and the group's address. */
    private final int offset;

    GroupRanges(Grouping grouping, int offset) {
        this.offset = offset;
        this.arguments = grouping.aggregates().stream()
                .filter(call -> !grouping.sampled().isEmpty() && call.function().sumsValues())
                .flatMap(call -> call.arguments().stream())
                .distinct()
                .toList();
        this.columns = arguments.stream()
                .mapToInt(argument ->
                        grouping.keys().size() + grouping.arguments().indexOf(argument))
                .toArray();
    }

    int bytes() {
        return columns.length * RANGE_BYTES;
    }

    void clear(long group) {
        for (int index = 0; index < columns.length; index++) {
            set(group - distance(index), Long.MAX_VALUE, Long.MIN_VALUE);
        }
    }

    /** Takes a batch of {@link Grouping#values}, and the group of each row. It overwrites the scratch. */
    void add(Chunk rows, long[] groups, long[] scratch) {
        for (int index = 0; index < columns.length; index++) {
            Vector values = rows.vectors[columns[index]];
            long[] words = wordsOf(index, values, rows.size, scratch);
            int distance = distance(index);
            for (int row = 0; row < rows.size; row++) {
                long word = words[row];
                long range = groups[row] - distance;
                if ((word < low(range) || word > high(range)) && !values.isNull(row)) {
                    set(range, Math.min(low(range), word), Math.max(high(range), word));
                }
            }
        }
    }

    /** Takes a batch whose rows are all of one group. */
    void add(Chunk rows, long group, long[] scratch) {
        for (int index = 0; index < columns.length; index++) {
            Vector values = rows.vectors[columns[index]];
            long[] words = wordsOf(index, values, rows.size, scratch);
            long range = group - distance(index);
            long low = low(range);
            long high = high(range);
            for (int row = 0; row < rows.size; row++) {
                if ((words[row] < low || words[row] > high) && !values.isNull(row)) {
                    low = Math.min(low, words[row]);
                    high = Math.max(high, words[row]);
                }
            }
            set(range, low, high);
        }
    }

    void summarise(long group, AggregateCall call, AggregateState into) {
        if (columns.length > 0 && call.function().sumsValues()) {
            into.addRanges(
                    rangeOf(group, call.arguments().getFirst()),
                    rangeOf(group, call.arguments().getLast()));
        }
    }

    private Range rangeOf(long group, Expr argument) {
        long range = group - distance(arguments.indexOf(argument));
        if (low(range) > high(range)) {
            return Range.EMPTY;
        }
        if (!isUnscaled(argument.type())) {
            return new Range(
                    Double.longBitsToDouble(Numbers.flipNegative(low(range))),
                    Double.longBitsToDouble(Numbers.flipNegative(high(range))));
        }
        double unit = Math.pow(10, -argument.type().data().scale());
        return new Range(unit * (double) low(range), unit * (double) high(range));
    }

    private long[] wordsOf(int index, Vector values, int count, long[] scratch) {
        if (isUnscaled(arguments.get(index).type())) {
            return values.values();
        }
        boolean isNumber = values.physicalType == PhysicalType.NUMBER;
        for (int row = 0; row < count; row++) {
            scratch[row] = Numbers.flipNegative(
                    isNumber ? Double.doubleToRawLongBits(Numbers.toDouble(values, row)) : values.values()[row]);
        }
        return scratch;
    }

    private static boolean isUnscaled(Type type) {
        return type.physicalType() == PhysicalType.WORD && !type.is(Type.Family.REAL);
    }

    private int distance(int index) {
        return offset + (index + 1) * RANGE_BYTES;
    }

    private static long low(long range) {
        return Raw.getLong(range);
    }

    private static long high(long range) {
        return Raw.getLong(range + Long.BYTES);
    }

    private static void set(long range, long low, long high) {
        Raw.putLong(range, low);
        Raw.putLong(range + Long.BYTES, high);
    }
}
