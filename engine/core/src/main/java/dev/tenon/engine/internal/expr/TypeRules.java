package dev.tenon.engine.internal.expr;

import dev.tenon.engine.Leniency;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.PhysicalType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rules of types: which operands an operator takes, and what they are cast to first. */
public final class TypeRules {
    static final Expr NULL = new Expr.Literal(Type.BOOLEAN, null);

    private static final Pattern ISO_DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");
    private static final Pattern ISO_DATE_OR_TIME = Pattern.compile(ISO_DATE + "([ T].+)?");

    private TypeRules() {}

    /** Compares two keys. A cell is parsed as an integer against one, which keeps the key an exact word. */
    public static Expr keyComparison(Expr left, Expr right, boolean nullsEqual) {
        return comparison(
                nullsEqual ? Operator.NOT_DISTINCT : Operator.EQUAL,
                integerAgainst(left, right),
                integerAgainst(right, left));
    }

    /** Compares two values as {@code =} does. */
    public static Expr equality(Expr left, Expr right) {
        return comparison(Operator.EQUAL, left, right);
    }

    /** Returns two values in the forms in which {@code <} compares them. With {@code asTimes}, text is read as timestamps. */
    public static List<Expr> comparable(Expr left, Expr right, boolean asTimes) {
        UnaryOperator<Expr> read = value -> asTimes && value.type().isText() ? cast(value, Type.TIMESTAMP) : value;
        return comparison(Operator.LESS, read.apply(left), read.apply(right)).operands();
    }

    /** Brings a key of text to the form in which the overlooked differences are gone. */
    public static Expr lenient(Expr key, Expr otherKey, Set<Leniency> overlooked) {
        if (!key.type().isText()) {
            return key;
        }
        if (overlooked.contains(Leniency.NUMBER_SPELLING) || overlooked.contains(Leniency.DATE_SPELLING)) {
            return cast(key, overlooked.contains(Leniency.NUMBER_SPELLING) ? Type.NUMBER : Type.DATE);
        }
        // Against a typed key it is parsed, which overlooks as much.
        if (!otherKey.type().isText()) {
            return key;
        }
        Expr trimmed =
                overlooked.contains(Leniency.SPACES) ? new Expr.Call(Operator.TRIM_KEY, key.type(), List.of(key)) : key;
        Operator fold = overlooked.contains(Leniency.CASE)
                ? Operator.FOLD_CASE
                : overlooked.contains(Leniency.COMPOSITION) ? Operator.COMPOSE : null;
        return fold == null ? trimmed : new Expr.Call(fold, key.type(), List.of(trimmed));
    }

    /** Brings a key to the form that is hashed. An integer hashes as the double that it may be equal to. */
    public static Expr hashable(Expr key, Expr otherKey) {
        return otherKey.type().is(Type.Family.REAL) ? real(key) : key;
    }

    /** Brings a value to a form that can be summed: an integer, a short decimal, a double or a number. */
    public static Expr summable(Expr value, String use) {
        return unlessWide(numeric(value, use));
    }

    /** Brings a number to a double. */
    public static Expr real(Expr value, String use) {
        return real(numeric(value, use));
    }

    /** Brings a value to the forms in which it is ordered. A cell has two: its value if it is a number, and else its text. */
    public static List<Expr> ordered(Expr value) {
        if (!value.type().is(Type.Family.CELL)) {
            return List.of(unlessWide(value));
        }
        Expr number = new Expr.Call(Operator.TRY_CAST, Type.NUMBER, List.of(value));
        return List.of(number, new Expr.Call(Operator.UNPARSED, value.type(), List.of(value, number)));
    }

    /** Returns the first of two keys that is not null, in a type that holds both, or null if they cannot match. */
    public static @Nullable Expr coalesce(Expr left, Expr right) {
        Type common = CommonType.of(left.type(), right.type());
        return common == null
                ? null
                : new Expr.Call(Operator.COALESCE, common, List.of(widened(left, common), widened(right, common)));
    }

    /**
     * Brings a value to a type that a column can have. A {@link Type#NUMBER} becomes a decimal if its scale is known, and
     * else a cell of its exact digits.
     */
    public static Expr storable(Expr value) {
        if (!value.type().equals(Type.NUMBER)) {
            return value;
        }
        Digits digits = Digits.of(value);
        Type decimal = digits == null ? null : digits.decimal();
        return new Expr.Call(
                Operator.CAST, decimal == null ? Type.of(TextParser.LITERALS.cellType()) : decimal, List.of(value));
    }

    static Expr condition(Expr value) {
        Expr flag = value.type().is(Type.Family.CELL) ? cast(value, Type.BOOLEAN) : value;
        if (!flag.type().is(Type.Family.BOOLEAN)) {
            throw new InvalidJoinException(describe(value) + " is not true or false; compare it with something");
        }
        return flag;
    }

    static Expr logic(Operator operator, List<Expr> terms) {
        if (terms.size() == 1 && operator.isConnective()) {
            return condition(terms.getFirst());
        }
        return new Expr.Call(
                operator, Type.BOOLEAN, terms.stream().map(TypeRules::condition).toList());
    }

    static Expr number(String text) {
        if (text.contains("e") || text.contains("E")) {
            return literal(Type.REAL, text);
        }
        return literal(!text.contains(".") && TextParser.reads(Type.INTEGER, text) ? Type.INTEGER : Type.NUMBER, text);
    }

    static Expr comparison(Operator operator, Expr first, Expr second) {
        if (isCellAgainstIsoDate(first, second) || isCellAgainstIsoDate(second, first)) {
            return asDatesOrText(operator, first, second);
        }
        if (!operator.isEquality()
                && Stream.of(first, second)
                        .allMatch(cell -> cell.type().is(Type.Family.CELL) && !(cell instanceof Expr.Literal))) {
            return new Expr.Call(operator, Type.BOOLEAN, OrderedCells.of(first, second));
        }

        Expr adaptedFirst = adapt(first, second, operator);
        Expr adaptedSecond = adapt(second, first, operator);
        Expr left = dateAgainstText(adaptedFirst, second, adaptedSecond);
        Expr right = dateAgainstText(adaptedSecond, first, adaptedFirst);
        Type one = left.type();
        Type other = right.type();
        if (one.isNumeric() && other.isNumeric() && (one.is(Type.Family.REAL) || other.is(Type.Family.REAL))) {
            // An integer stays one, and is compared with the double exactly.
            left = roundedAs(other, left);
            right = roundedAs(one, right);
        } else if ((one.isNumeric() && other.isNumeric()) || (one.is(Type.Family.TIME) && other.is(Type.Family.TIME))) {
            if (!countSameUnit(one, other)) {
                left = cast(left, Type.NUMBER);
                right = cast(right, Type.NUMBER);
            }
        } else if (one.family() != other.family() && !one.is(Type.Family.CELL) && !other.is(Type.Family.CELL)) {
            throw new InvalidJoinException("cannot compare " + describe(left) + " with " + describe(right)
                    + "; bring them to one type with number(), date() or text()");
        }
        return new Expr.Call(operator, Type.BOOLEAN, List.of(left, right));
    }

    /** An IN list is the OR of its comparisons, which {@link ConstantTest} makes one pass again. */
    static Expr in(Expr value, List<Expr> list) {
        List<Expr> tests = list.stream()
                .map(item -> comparison(Operator.EQUAL, value, item))
                .toList();
        if (!list.stream().allMatch(item -> isCellAgainstIsoDate(value, item))) {
            return logic(Operator.OR, tests);
        }
        // A cell is a date for all of the list or for none of it, so the dates and the texts each stay together.
        return new Expr.Call(
                Operator.COALESCE,
                Type.BOOLEAN,
                IntStream.of(0, 1)
                        .mapToObj(reading -> logic(
                                Operator.OR,
                                tests.stream()
                                        .map(test -> test.operands().get(reading))
                                        .toList()))
                        .toList());
    }

    static Expr arithmetic(Operator operator, Expr first, Expr second) {
        if (first.type().isDate() || second.type().isDate()) {
            return dateArithmetic(operator, first, second);
        }
        Expr left = numeric(first, operator.symbol);
        Expr right = numeric(second, operator.symbol);
        if (operator == Operator.DIVIDE
                || left.type().is(Type.Family.REAL)
                || right.type().is(Type.Family.REAL)) {
            return new Expr.Call(operator, Type.REAL, List.of(real(left), real(right)));
        }
        if (left.type().is(Type.Family.INTEGER) && right.type().is(Type.Family.INTEGER)) {
            return new Expr.Call(operator, Type.INTEGER, List.of(left, right));
        }
        return new Expr.Call(operator, Type.NUMBER, List.of(cast(left, Type.NUMBER), cast(right, Type.NUMBER)));
    }

    /** Names an expression and its type for a message. */
    static String describe(Expr expr) {
        return name(expr) + " (" + expr.type() + ")";
    }

    public static String name(Expr expr) {
        return switch (expr) {
            case Expr.Input input ->
                input.side() + " column " + Messages.quote(input.field().name());
            case Expr.Foreign foreign -> foreign.function().describe(foreign.operands(), TypeRules::name);
            case Expr.Literal literal -> literal.text() == null ? "null" : Messages.quote(literal.text());
            case Expr.Call call
            when call.operator().converts()
                    || call.operator() == Operator.COALESCE
                    || call.operator().folds() -> name(call.operands().getFirst());
            case Expr.Call call
            when call.operator() == Operator.FIELD ->
                "the field " + Messages.quote(String.join(".", Fields.path(call))) + " of "
                        + name(call.operands().getFirst());
            case Expr.Call call -> "the result of '" + call.operator().symbol + "'";
        };
    }

    /** Gives a value of no type of its own (null, a cell, a quoted constant) the one that its opposite asks for. */
    static Expr adapt(Expr value, Expr opposite, Operator operator) {
        Type wanted = opposite.type();
        if (isNull(value)) {
            return new Expr.Literal(wanted, null);
        }
        boolean cell = value.type().is(Type.Family.CELL);
        if (isNull(opposite)
                || !(cell || (value instanceof Expr.Literal && value.type().isText()))) {
            return value;
        }
        return switch (wanted.family()) {
            case BOOLEAN -> cast(value, wanted);
            // Parsed as the float that it is compared with: 0.1 as a double is another number.
            case REAL -> cast(value, wanted);
            case INTEGER, DECIMAL -> cast(value, Type.NUMBER);
            // Text is never cut to a date here, since it may have a time of day.
            case TIME ->
                cast(
                        value,
                        wanted.data().scale() > 6 || (wanted.isDate() && isIso(value, ISO_DATE))
                                ? wanted
                                : Type.TIMESTAMP);
            case CELL -> cell && !operator.isEquality() ? cast(value, Type.NUMBER) : value;
            case BINARY -> cell ? value : cast(value, wanted);
            case STRING, OTHER -> value;
        };
    }

    private static boolean isCellAgainstIsoDate(Expr cell, Expr constant) {
        return cell.type().is(Type.Family.CELL) && isIso(constant, ISO_DATE_OR_TIME);
    }

    private static boolean isIso(Expr value, Pattern form) {
        return value instanceof Expr.Literal literal
                && literal.type().isText()
                && literal.text() != null
                && form.matcher(literal.text()).matches()
                && TextParser.reads(Type.TIMESTAMP, literal.text());
    }

    /** Compares a cell with an ISO date as a date, however it is spelled. A cell that is no date is compared as text. */
    private static Expr asDatesOrText(Operator operator, Expr first, Expr second) {
        List<Expr> times = new ArrayList<>();
        List<Expr> texts = new ArrayList<>();
        for (Expr operand : List.of(first, second)) {
            boolean cell = operand.type().is(Type.Family.CELL);
            times.add(
                    cell
                            ? new Expr.Call(Operator.TRY_CAST, Type.TIMESTAMP, List.of(operand))
                            : cast(operand, Type.TIMESTAMP));
            texts.add(
                    cell
                            ? new Expr.Call(Operator.UNPARSED, operand.type(), List.of(operand, times.getLast()))
                            : operand);
        }
        return new Expr.Call(
                Operator.COALESCE,
                Type.BOOLEAN,
                List.of(
                        new Expr.Call(operator, Type.BOOLEAN, List.copyOf(times)),
                        new Expr.Call(operator, Type.BOOLEAN, List.copyOf(texts))));
    }

    /** A date meets text, which has been read as a timestamp, in that unit: a key then stays a single integer. */
    private static Expr dateAgainstText(Expr value, Expr opposite, Expr oppositeAsRead) {
        return value.type().isDate()
                        && opposite.type().isText()
                        && !oppositeAsRead.type().isDate()
                ? new Expr.Call(Operator.MIDNIGHT, Type.TIMESTAMP, List.of(value))
                : value;
    }

    /** Rounds a decimal, or a constant, to the precision of what it is compared with: 19.99 as a float is another number. */
    private static Expr roundedAs(Type opposite, Expr value) {
        boolean single = opposite.equals(Type.FLOAT);
        if (single
                && value instanceof Expr.Literal(Type type, String text)
                && text != null
                && type.equals(Type.REAL)
                && Float.isFinite(Float.parseFloat(text))) {
            return new Expr.Literal(Type.FLOAT, text);
        }
        return value.type().is(Type.Family.DECIMAL)
                ? cast(cast(value, Type.NUMBER), single ? Type.FLOAT : Type.REAL)
                : value;
    }

    private static Expr widened(Expr value, Type to) {
        Type from = value.type();
        if ((from.physicalType() == PhysicalType.BYTES && to.physicalType() == PhysicalType.BYTES)
                || (from.family() == to.family() && (to.is(Type.Family.INTEGER) || to.is(Type.Family.REAL)))) {
            return value;
        }
        if (to.is(Type.Family.REAL)) {
            return real(value);
        }
        return cast(to.is(Type.Family.DECIMAL) && !from.equals(to) ? cast(value, Type.NUMBER) : value, to);
    }

    static Expr unlessWide(Expr value) {
        return value.type().physicalType() == PhysicalType.WIDE ? cast(value, Type.NUMBER) : value;
    }

    private static Expr integerAgainst(Expr key, Expr otherKey) {
        return key.type().is(Type.Family.CELL) && otherKey.type().is(Type.Family.INTEGER)
                ? cast(key, Type.INTEGER)
                : key;
    }

    private static Expr dateArithmetic(Operator operator, Expr first, Expr second) {
        Expr left = isNull(first) ? cast(first, Type.INTEGER) : first;
        Expr right = isNull(second) ? cast(second, Type.INTEGER) : second;
        boolean days = left.type().is(Type.Family.INTEGER) || right.type().is(Type.Family.INTEGER);
        if (days
                && (operator == Operator.ADD
                        || (operator == Operator.SUBTRACT && left.type().isDate()))) {
            return new Expr.Call(operator, Type.DATE, List.of(left, right));
        }
        if (operator == Operator.SUBTRACT && left.type().equals(right.type())) {
            return new Expr.Call(operator, Type.INTEGER, List.of(left, right));
        }
        throw new InvalidJoinException("cannot apply '" + operator.symbol + "' to " + describe(left) + " and "
                + describe(right) + "; add whole days or an interval to a date, or subtract another date");
    }

    static Expr numeric(Expr value, String use) {
        if (value.type().is(Type.Family.CELL) || isNull(value)) {
            return cast(value, Type.NUMBER);
        }
        if (!value.type().isNumeric()) {
            throw new InvalidJoinException("'" + use + "' needs numbers, not " + describe(value)
                    + (value.type().isText()
                            ? "; read it with number()"
                            : value.type().is(Type.Family.TIME)
                                    ? "; add an interval to a time, or use date_diff()"
                                    : ""));
        }
        return value;
    }

    private static boolean countSameUnit(Type one, Type other) {
        return one.physicalType() == PhysicalType.WORD
                && other.physicalType() == PhysicalType.WORD
                && one.data().scale() == other.data().scale()
                && one.isDate() == other.isDate();
    }

    private static Expr real(Expr value) {
        if (value.type().is(Type.Family.REAL)) {
            return value;
        }
        return cast(value.type().is(Type.Family.INTEGER) ? value : cast(value, Type.NUMBER), Type.REAL);
    }

    static Expr cast(Expr value, Type to) {
        if (value.type().equals(to)) {
            return value;
        }
        if (value instanceof Expr.Literal literal
                && (literal.text() == null || literal.type().isText() || isSpelledAlike(literal.type(), to))) {
            return literal(to, literal.text());
        }
        return new Expr.Call(Operator.CAST, to, List.of(value));
    }

    private static Expr literal(Type type, @Nullable String text) {
        if (text != null && type.physicalType() != PhysicalType.BYTES && !TextParser.reads(type, text)) {
            throw new InvalidJoinException(Messages.quote(text) + " is not " + TextParser.expected(type));
        }
        boolean marker = text != null && type.physicalType() != PhysicalType.BYTES && TextParser.isNullMarker(text);
        return new Expr.Literal(type, marker ? null : text);
    }

    /** Tells whether reading a constant's text as another type is the same as casting its value. */
    private static boolean isSpelledAlike(Type from, Type to) {
        return (from.is(Type.Family.INTEGER) || from.is(Type.Family.DECIMAL))
                && (to.equals(Type.NUMBER) || to.is(Type.Family.REAL));
    }

    /** Tells whether a value is the constant {@code null}, which has no type of its own. */
    static boolean isNull(Expr value) {
        return value.equals(NULL);
    }
}
