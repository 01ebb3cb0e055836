package dev.tenon.engine.internal.operator.aggregate;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Numbers;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.util.List;

/**
 * The {@link Range} of each summed argument in each group of an estimate, which tells how heavy its tails are. A range is two
 * doubles in the group's header. Integers are kept unscaled.
 */
final class GroupRanges {
    private static final int RANGE_BYTES = 2 * Double.BYTES;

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
            set(group - distance(index), Range.EMPTY.low(), Range.EMPTY.high());
        }
    }

    /** Takes a batch of {@link Grouping#values}, and the group of each row. */
    void add(Chunk rows, long[] groups) {
        for (int index = 0; index < columns.length; index++) {
            Vector values = rows.vectors[columns[index]];
            boolean isReal = arguments.get(index).type().is(Type.Family.REAL);
            int distance = distance(index);
            for (int row = 0; row < rows.size; row++) {
                double value = valueAt(values, isReal, row);
                long range = groups[row] - distance;
                if ((value < low(range) || value > high(range)) && !values.isNull(row)) {
                    set(range, Math.min(low(range), value), Math.max(high(range), value));
                }
            }
        }
    }

    /** Takes a batch whose rows are all of one group. */
    void add(Chunk rows, long group) {
        for (int index = 0; index < columns.length; index++) {
            Vector values = rows.vectors[columns[index]];
            boolean isReal = arguments.get(index).type().is(Type.Family.REAL);
            long range = group - distance(index);
            double low = low(range);
            double high = high(range);
            for (int row = 0; row < rows.size; row++) {
                double value = valueAt(values, isReal, row);
                if ((value < low || value > high) && !values.isNull(row)) {
                    low = Math.min(low, value);
                    high = Math.max(high, value);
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
        double unit = Math.pow(
                10,
                argument.type().is(Type.Family.DECIMAL)
                        ? -argument.type().data().scale()
                        : 0);
        return new Range(unit * low(range), unit * high(range));
    }

    private int distance(int index) {
        return offset + (index + 1) * RANGE_BYTES;
    }

    private static double valueAt(Vector values, boolean isReal, int row) {
        if (values.physicalType == PhysicalType.NUMBER) {
            return Numbers.toDouble(values, row);
        }
        return isReal ? Double.longBitsToDouble(values.values()[row]) : (double) values.values()[row];
    }

    private static double low(long range) {
        return Accumulator.real(range, 0);
    }

    private static double high(long range) {
        return Accumulator.real(range, 1);
    }

    private static void set(long range, double low, double high) {
        Accumulator.setWord(range, 0, Double.doubleToRawLongBits(low));
        Accumulator.setWord(range, 1, Double.doubleToRawLongBits(high));
    }
}
