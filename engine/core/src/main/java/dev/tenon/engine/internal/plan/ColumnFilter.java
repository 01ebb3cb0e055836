package dev.tenon.engine.internal.plan;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.ForeignCondition;
import dev.tenon.engine.internal.expr.Program;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.ScanOperator;
import dev.tenon.engine.internal.partition.KeyFilterBuilder;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.hashing.HashFunction;
import dev.tenon.hashing.internal.KeyBitmap;
import dev.tenon.hashing.internal.KeyEncoder;
import dev.tenon.hashing.internal.KeyFormat;
import dev.tenon.hashing.internal.ProbeState;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.ValueRange;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A runtime filter as a condition: true for the values that may be among those of a column that has been stored. It moves down a
 * plan like any other condition. It may also pass other values, unless it {@link #isExact}.
 *
 * @param passingShare about how many of the values that it will be asked about pass
 * @param origin what a plan calls the stored column
 */
public record ColumnFilter(KeyFilterBuilder.Built built, Type of, double passingShare, String origin)
        implements ForeignCondition {
    /** Returns how values of a type become words. A filter that a crafted input defeats only passes more rows, so no seed is drawn. */
    public static KeyFormat formatOf(Type type) {
        return new KeyFormat(List.of(JoinPlanner.partOf(type)), false, HashFunction.XXH3, 0, -1);
    }

    /** Reads the words of a value of a source's rows, leaving out nulls. */
    public static KeyedRowSource scanKeys(TaskContext task, Scannable source, Expr value) {
        BoundJoin.Input input = JoinPlanner.scan(source, Demand.of(List.of(), false, List.of()), -1)
                .input();
        return ScanOperator.open(task, input.withKeys(List.of(value)), formatOf(value.type()));
    }

    /** Tells whether values of a type can be filtered. */
    public static boolean suits(Type type) {
        return type.physicalType() == PhysicalType.WORD || type.physicalType() == PhysicalType.BYTES;
    }

    boolean isExact() {
        return built.filter() instanceof KeyBitmap && formatOf(of).isIdentity();
    }

    /** Returns how many distinct values pass, if that is known, and else the given bound. */
    long distinctValues(long bound) {
        return isExact() ? ((KeyBitmap) built.filter()).size() : bound;
    }

    Expr over(Expr value) {
        return new Expr.Foreign(List.of(value), this);
    }

    /** Returns the range of the values that pass, for a source that can skip others. */
    Stream<ValueRange> rangeOf(Expr value) {
        return value instanceof Expr.Input column && formatOf(of).isIdentity()
                ? Stream.of(new ValueRange(column.column(), built.min(), built.max()))
                : Stream.empty();
    }

    @Override
    public Test test(Vector[] operands, Program.Environment environment) {
        environment
                .memory()
                .reserve(
                        (long) (KeyEncoder.BYTES_PER_ROW + ProbeState.BYTES_PER_ROW) * environment.capacity(),
                        "the rows in flight");
        KeyEncoder encoder = new KeyEncoder(formatOf(of), environment.capacity());
        ProbeState state = new ProbeState(environment.capacity());
        Vector values = operands[0];
        return (count, into) -> {
            state.upcoming = values.upcoming;
            int passed = built.filter().test(encoder.encode(operands, count), count, state);
            if (!values.hasNulls) {
                System.arraycopy(state.rows, 0, into, 0, passed);
                return passed;
            }
            int kept = 0;
            for (int i = 0; i < passed; i++) {
                into[kept] = state.rows[i];
                kept += values.nulls[state.rows[i]] ? 0 : 1;
            }
            return kept;
        };
    }

    @Override
    public String describe(List<Expr> operands, Function<Expr, String> spelling) {
        return spelling.apply(operands.getFirst()) + " among " + origin;
    }
}
