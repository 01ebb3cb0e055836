package dev.tenon.engine.internal.expr;

import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.vector.PhysicalType;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A typed expression. Equal expressions have equal values, so one that is met twice is computed or stored once. */
public sealed interface Expr {
    Type type();

    boolean nullable();

    default List<Expr> operands() {
        return List.of();
    }

    default boolean reads(Side side) {
        if (this instanceof Input input) {
            return input.side() == side;
        }
        for (Expr operand : operands()) {
            if (operand.reads(side)) {
                return true;
            }
        }
        return false;
    }

    /** Tells whether this parses a column's text, and so can fail on a row that an error has to name. */
    default boolean parsesInput() {
        if (this instanceof Foreign foreign) {
            return foreign.function().belongsInScan();
        }
        return this instanceof Call call
                && (call.operator() == Operator.CAST || call.operator() == Operator.TRY_CAST)
                && call.operands().getFirst() instanceof Input input
                && input.type().isText();
    }

    /** Tells whether some operands are computed only for some rows, and so must not be computed ahead for all. */
    default boolean guardsOperands() {
        return this instanceof Call call && call.operator() == Operator.CASE;
    }

    /** Tells whether computing this may be an error for some row, so that it must not see rows that a query drops first. */
    default boolean canFail() {
        return (this instanceof Foreign foreign && foreign.function().canFail())
                || (this instanceof Call call && call.failsByItself())
                || operands().stream().anyMatch(Expr::canFail);
    }

    /** Returns the same expression over the columns of a side. */
    default Expr on(Side side) {
        return substitute(input -> new Input(side, input.column(), input.field()));
    }

    /** Returns the same expression over other values, each of the type of the column that it replaces. */
    default Expr substitute(Function<Input, Expr> values) {
        return replace(part -> part instanceof Input input ? Optional.of(values.apply(input)) : Optional.empty());
    }

    /** Returns the same expression with its largest parts replaced, wherever the function has a replacement of the same type. */
    default Expr replace(Function<Expr, Optional<Expr>> replacements) {
        return replacements.apply(this).orElseGet(() -> {
            List<Expr> replaced = operands().stream()
                    .map(operand -> operand.replace(replacements))
                    .toList();
            return switch (this) {
                case Input _, Literal _ -> this;
                case Foreign foreign -> new Foreign(replaced, foreign.function());
                case Call call -> new Call(call.operator(), call.type(), replaced);
            };
        });
    }

    default boolean contains(Expr part) {
        return equals(part) || operands().stream().anyMatch(operand -> operand.contains(part));
    }

    /** Returns the columns that it reads, with repeats. */
    default Stream<Input> columns() {
        return this instanceof Input input
                ? Stream.of(input)
                : operands().stream().flatMap(Expr::columns);
    }

    /** Returns the terms that must all be true for this condition to be. */
    default List<Expr> conjuncts() {
        if (!(this instanceof Call call) || call.operator() != Operator.AND) {
            return List.of(this);
        }
        List<Expr> terms = new ArrayList<>();
        call.operands().forEach(operand -> terms.addAll(operand.conjuncts()));
        return terms;
    }

    /** A column of one side, its {@link ScanRequest#ROW_NUMBER}, its {@link ScanRequest#SAMPLE_GROUP} or its {@link #position}. */
    record Input(Side side, int column, Field field) implements Expr {
        private static final int POSITION = -4;

        /** Returns a number that ascends with the rows of an input, with gaps. The engine makes it, so every input has one. */
        public static Input position(Side side) {
            return new Input(side, POSITION, new Field("position", DataType.INT64, false));
        }

        public static boolean isPosition(Expr value) {
            return value instanceof Input input && input.column == POSITION;
        }

        public static Input rowNumber(Side side) {
            return new Input(side, ScanRequest.ROW_NUMBER, new Field(side + " row", DataType.INT64, false));
        }

        public static Input sampleGroup(Side side) {
            return new Input(side, ScanRequest.SAMPLE_GROUP, new Field(side + " sample group", DataType.INT64, false));
        }

        public static List<Expr> allOf(Side side, Schema schema) {
            return IntStream.range(0, schema.size())
                    .<Expr>mapToObj(column -> new Input(side, column, schema.field(column)))
                    .toList();
        }

        @Override
        public Type type() {
            return Type.of(field.type());
        }

        @Override
        public boolean nullable() {
            return field.nullable();
        }
    }

    /** A constant, as text that {@link TextParser} reads as its type. */
    record Literal(Type type, @Nullable String text) implements Expr {
        @Override
        public boolean nullable() {
            return text == null;
        }
    }

    /** An operator over operands that {@link TypeRules} has brought to the types that its loop expects. */
    record Call(Operator operator, Type type, List<Expr> operands) implements Expr {
        @Override
        public boolean nullable() {
            return switch (operator) {
                case IS_NULL, NOT_DISTINCT -> false;
                case CASE ->
                    operands.getLast().nullable()
                            || IntStream.range(0, operands.size() / 2)
                                    .anyMatch(arm -> operands.get(2 * arm + 1).nullable());
                // A column that is never null would not do, since an outer join pads it.
                case COALESCE, LEAST, GREATEST ->
                    operands.stream().anyMatch(Expr::nullable)
                            && operands.stream()
                                    .noneMatch(operand -> operand instanceof Literal && !operand.nullable());
                default -> makesNulls() || operands.stream().anyMatch(Expr::nullable);
            };
        }

        /** Tells whether this is the cast of a fixed-width value to a {@link Type#NUMBER}, which loses nothing. */
        boolean widensToNumber() {
            return operator == Operator.CAST
                    && type.equals(Type.NUMBER)
                    && operands.getFirst().type().physicalType() != PhysicalType.BYTES;
        }

        /** Parsing reads NA as null, and an exact remainder by zero is null, as are spaces once trimmed. */
        private boolean makesNulls() {
            return switch (operator) {
                case CAST -> operands.getFirst().type().isText() && type.physicalType() != PhysicalType.BYTES;
                case TRY_CAST, UNPARSED, TRIM_KEY, FIELD -> true;
                case REMAINDER -> !type.is(Type.Family.REAL) && !isNonZeroConstant(operands.getLast());
                default -> false;
            };
        }

        private static boolean isNonZeroConstant(Expr number) {
            BigDecimal value =
                    number instanceof Literal(Type _, String text) && text != null ? TextParser.number(text) : null;
            return value != null && value.signum() != 0;
        }

        private boolean failsByItself() {
            return switch (operator) {
                case ADD, SUBTRACT, MULTIPLY -> Arithmetic.canOverflow(this);
                case CAST -> Casts.canFail(operands.getFirst(), type);
                // Text that has two readings is an error even here.
                case TRY_CAST, UNPARSED -> operands.getFirst().type().isText();
                case ABS -> type.is(Type.Family.INTEGER) && Arithmetic.canOverflow(this);
                case LPAD, RPAD -> TextEditing.paddingCanFail(operands);
                case DATE_DIFF -> DateFunctions.differenceCanFail(this);
                case DATE_TRUNC, ADD_INTERVAL -> true;
                default -> false;
            };
        }
    }

    /** A call of a function that is not part of the language: a host's condition, or one that the planner adds. */
    record Foreign(List<Expr> operands, ForeignFunction function) implements Expr {
        @Override
        public Type type() {
            return function.type();
        }

        @Override
        public boolean nullable() {
            return function.nullable();
        }
    }
}
