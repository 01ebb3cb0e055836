package dev.tenon.engine.internal.expr;

import dev.tenon.memory.internal.text.Notation;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the cells of two columns that are compared by order: as numbers, or as times in seconds if the first value that a run
 * meets is one. Nothing has to be read beforehand, so it also works on a pipe.
 *
 * @param pair stands for both columns, which have to be read alike
 */
record OrderedCells(Expr pair, boolean belongsInScan, Expr source) implements ForeignFunction {
    private static final String NUMBERS = "numbers";
    private static final String TIMES = "times";

    static List<Expr> of(Expr first, Expr second) {
        Expr pair = new Expr.Literal(Type.STRING, TypeRules.name(first) + " against " + TypeRules.name(second));
        return Stream.of(first, second)
                .<Expr>map(cell ->
                        new Expr.Foreign(List.of(cell), new OrderedCells(pair, cell instanceof Expr.Input, cell)))
                .toList();
    }

    @Override
    public IntConsumer loop(Vector[] operands, Vector into, Program.Environment environment) {
        Vector cells = operands[0];
        Vector times =
                Chunk.allocate(List.of(PhysicalType.WORD), environment.capacity(), environment.memory()).vectors[0];
        IntConsumer asNumbers = new Parsing(source, Type.NUMBER, cells, environment).cast(into);
        IntConsumer asTimes = new Parsing(source, Type.TIMESTAMP, cells, environment).cast(times);
        AtomicReference<@Nullable String> kind = environment.currencies().of(pair);
        return count -> {
            for (int row = 0; kind.get() == null && row < count; row++) {
                kind.compareAndSet(null, kindOf(cells, row));
            }
            if (TIMES.equals(kind.get())) {
                asTimes.accept(count);
                Numbers.fill(times.values(), Type.TIMESTAMP.data().scale(), count, into);
                into.hasNulls = false;
                into.addNulls(times, count);
            } else {
                asNumbers.accept(count);
            }
        };
    }

    @Override
    public String describe(List<Expr> operands, Function<Expr, String> spelling) {
        return spelling.apply(operands.getFirst());
    }

    @Override
    public Type type() {
        return Type.NUMBER;
    }

    @Override
    public boolean nullable() {
        return true;
    }

    @Override
    public boolean canFail() {
        return true;
    }

    /** Returns null for a cell that says nothing. */
    private @Nullable String kindOf(Vector cells, int row) {
        if (cells.isNull(row) || cells.lengths()[row] == 0) {
            return null;
        }
        Notation notation = Notation.of(source.type().data());
        RawText text = new RawText().at(cells, row);
        Vector value = new Vector(PhysicalType.NUMBER, 1);
        if (new TextParser(Type.NUMBER, notation).parse(text, value, 0)) {
            return value.hasNulls ? null : NUMBERS;
        }
        TextParser time = new TextParser(Type.TIMESTAMP, notation);
        return time.parse(text, value, 0) || time.doubt().isPresent() ? TIMES : NUMBERS;
    }
}
