package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.ForeignFunction;
import dev.tenon.engine.internal.expr.Numbers;
import dev.tenon.engine.internal.expr.Program;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.expr.TypeRules;
import dev.tenon.engine.internal.operator.IndexPlan;
import dev.tenon.hashing.internal.KeyEncoder;
import dev.tenon.hashing.internal.KeyFormat;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.text.Swar;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;

/** The values that the planner has rows carry for a sorted index. Each is computed once for a row, as that is read. */
final class IndexColumns {
    private IndexColumns() {}

    /** Returns a value in a form that can be carried. It must equal nothing in the result, which is computed after the padding. */
    static Expr carried(Expr value) {
        return value instanceof Expr.Input || value.parsesInput()
                ? value
                : new Expr.Foreign(List.of(value), new Copy(value.type()));
    }

    /** Returns {@code lesser <= greater}, or with {@code strict} {@code <}, of one value from each side. */
    static IndexPlan.Inequality inequality(BySide<Expr> values, Side lesser, boolean strict, boolean nanIsNull) {
        Type left = values.left().type();
        boolean exact = left.physicalType() == PhysicalType.WORD
                && left.is(Type.Family.REAL) == values.right().type().is(Type.Family.REAL);
        BySide<Expr> keys = BySide.of(side -> {
            Expr value = values.get(side);
            if (left.physicalType() == PhysicalType.BYTES) {
                return new Expr.Foreign(List.of(value), new PrefixKey());
            }
            return exact && !left.is(Type.Family.REAL)
                    ? carried(value)
                    : new Expr.Foreign(List.of(TypeRules.real(value, "<")), new RealKey(nanIsNull));
        });
        return new IndexPlan.Inequality(BySide.of(side -> carried(values.get(side))), keys, exact, lesser, strict);
    }

    /** Returns the word of some keys, which is null if the row can match nothing. */
    static Expr keyWord(List<Expr> keys, KeyFormat format) {
        return new Expr.Foreign(keys, new KeyWord(format));
    }

    /** Such a value is spelled as what it is made from. */
    interface Derived extends ForeignFunction {
        @Override
        default String describe(List<Expr> operands, Function<Expr, String> spelling) {
            return spelling.apply(operands.getFirst());
        }

        @Override
        default Type type() {
            return Type.INTEGER;
        }

        @Override
        default boolean nullable() {
            return true;
        }
    }

    private record Copy(Type type) implements Derived {
        @Override
        public IntConsumer loop(Vector[] operands, Vector into, Program.Environment environment) {
            return count -> into.copy(operands[0], 0, count);
        }
    }

    /** A double's bits, arranged so that they ascend with it. Both zeros have one key, and so have all NaNs, the greatest. */
    private record RealKey(boolean nanIsNull) implements Derived {
        @Override
        public IntConsumer loop(Vector[] operands, Vector into, Program.Environment environment) {
            long nan = Double.doubleToLongBits(Double.NaN);
            return count -> {
                long[] keys = into.values();
                into.hasNulls = false;
                for (int row = 0; row < count; row++) {
                    long bits = KeyEncoder.wordOfReal(operands[0].values()[row]);
                    keys[row] = Numbers.flipNegative(bits);
                    if (nanIsNull && bits == nan) {
                        into.setNull(row);
                    }
                }
                into.addNulls(operands[0], count);
            };
        }
    }

    /** The first eight bytes of text. */
    private record PrefixKey() implements Derived {
        @Override
        public IntConsumer loop(Vector[] operands, Vector into, Program.Environment environment) {
            Vector text = operands[0];
            return count -> {
                for (int row = 0; row < count; row++) {
                    int length = (int) Math.min(text.lengths()[row], Long.BYTES);
                    long prefix = length == 0 ? 0 : Raw.getLong(text.values()[row]) & Swar.firstBytes(length);
                    into.values()[row] = Long.reverseBytes(prefix) ^ Long.MIN_VALUE;
                }
                into.hasNulls = false;
                into.addNulls(text, count);
            };
        }
    }

    private record KeyWord(KeyFormat format) implements Derived {
        @Override
        public IntConsumer loop(Vector[] operands, Vector into, Program.Environment environment) {
            environment
                    .memory()
                    .reserve((long) KeyEncoder.BYTES_PER_ROW * environment.capacity(), "the rows in flight");
            KeyEncoder encoder = new KeyEncoder(format, environment.capacity());
            return count -> {
                System.arraycopy(encoder.encode(operands, count), 0, into.values(), 0, count);
                into.hasNulls = false;
                for (int key = 0; !format.nullsEqual() && key < operands.length; key++) {
                    into.addNulls(operands[key], count);
                }
            };
        }
    }
}
