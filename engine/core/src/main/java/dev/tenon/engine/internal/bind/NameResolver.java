package dev.tenon.engine.internal.bind;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Fields;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Parser;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.engine.internal.expr.TypeRules;
import dev.tenon.engine.internal.plan.ScanNode;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.text.ColumnNames;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.text.NearestName;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the names in a join's description stand for: its keys, the columns of its result, and the names in its expressions. */
public final class NameResolver {
    /** What no name that is merely mistyped would hold. */
    private static final Pattern EXPRESSION = Pattern.compile(
            "[-+*/%|:<>='(]|\\s(as|is|in|i?like|between)\\s|^\\s*(case\\s|not\\s|\\d+\\s*$)", Pattern.CASE_INSENSITIVE);

    /** A hyphen or a slash without spaces is more likely a part of a mistyped name. */
    private static final Pattern ARITHMETIC = Pattern.compile("[*+]|\\|\\||::|\\s[-/%]\\s");

    private final JoinSpec spec;
    private final List<List<Expr>> keys = new ArrayList<>();

    /** The keys that both sides name alike, which the result holds once. */
    private final Map<String, Expr> merged = new HashMap<>();

    private final List<String> warnings = new ArrayList<>();

    public NameResolver(JoinSpec spec) {
        this.spec = spec;

        for (String text : spec.match().keys()) {
            List<Expr> key = key(text);
            keys.add(spec.hostRules()
                    .apply(new Expr.Call(Operator.EQUAL, Type.BOOLEAN, key))
                    .operands());
            if (key.getFirst() instanceof Expr.Input left
                    && key.getLast() instanceof Expr.Input right
                    && areNamedAlike(left, right)) {
                Expr value = switch (spec.semantics().keySide()) {
                    case LEFT -> left;
                    case RIGHT -> right;
                    case null -> TypeRules.coalesce(left, right);
                };
                if (value != null
                        && value.type().is(Type.Family.REAL)
                        && Stream.of(left, right)
                                .anyMatch(side -> !side.type().is(Type.Family.REAL)
                                        && side.type().data().bitWidth() > Integer.SIZE)) {
                    warnings.add(
                            "the key " + Messages.quote(left.field().name())
                                    + " is a double in the result, which rounds a value of over 15 digits; select each side's key to keep them apart");
                }
                if (value != null) {
                    merged.put(left.field().name(), value);
                    merged.put(right.field().name(), value);
                }
            }
        }
    }

    /** Names that differ only in case count, unless either side also has the other's spelling. */
    private boolean areNamedAlike(Expr.Input left, Expr.Input right) {
        return spelled(Side.RIGHT, left.field().name()).equals(right.field().name())
                && spelled(Side.LEFT, right.field().name()).equals(left.field().name());
    }

    /** Returns each key as its left and its right value. */
    public List<List<Expr>> keys() {
        return keys;
    }

    /** Reads a condition of the match, which sees both sides. */
    Expr condition(String text) {
        return checked(text, Parser.condition(text, ofPairs()));
    }

    /** Reads a filter of the joined rows. */
    Expr filter(String text) {
        return checked(text, Parser.condition(text, ofResult()));
    }

    /** Returns what the expressions that have been read give reason to warn of. */
    public List<String> warnings() {
        return warnings;
    }

    private <T> T checked(String text, T parsed) {
        Parser.ambiguity(text, name -> hasExactly(Side.LEFT, name) || hasExactly(Side.RIGHT, name))
                .ifPresent(warnings::add);
        return parsed;
    }

    /** Returns the scope of a condition, which sees both sides. */
    private Parser.Scope ofPairs() {
        return (side, name) -> resolve(side, name, true);
    }

    /** Returns the scope of the joined rows, in which a semi or anti join has no right side. */
    Parser.Scope ofResult() {
        return (side, name) -> side == null && isIndicator(name)
                ? InputOrder.indicator(spec.semantics())
                : resolve(side, name, spec.semantics().emitsPairs());
    }

    private boolean isIndicator(String name) {
        return name.equals(spec.result().indicator()) && !hasExactly(Side.LEFT, name) && !hasExactly(Side.RIGHT, name);
    }

    /** Reads the arguments of an aggregate. A column's exact name needs no quotes. */
    public List<Expr> values(String text) {
        return has(Side.LEFT, text) || has(Side.RIGHT, text)
                ? List.of(column(text))
                : checked(text, Parser.values(text, ofResult()));
    }

    public Expr underHostRules(Expr value) {
        return spec.hostRules().apply(value);
    }

    /** Returns the named columns, or all if none is named. */
    List<OutputColumn> outputs(List<String> selected) {
        return OutputColumn.settleNames(
                selected.isEmpty()
                        ? allColumns().stream().map(OutputColumn::of).toList()
                        : selected.stream()
                                .flatMap(text -> selected(text).stream())
                                .toList());
    }

    /** A column's exact name wins over reading the text as an expression, so any name works without quotes. */
    List<Expr> key(String text) {
        if (has(Side.LEFT, text) && has(Side.RIGHT, text)) {
            return List.of(column(Side.LEFT, text), column(Side.RIGHT, text));
        }
        for (int equals = text.indexOf('='); equals >= 0; equals = text.indexOf('=', equals + 1)) {
            if (has(Side.LEFT, text.substring(0, equals)) && has(Side.RIGHT, text.substring(equals + 1))) {
                return List.of(
                        column(Side.LEFT, text.substring(0, equals)), column(Side.RIGHT, text.substring(equals + 1)));
            }
        }
        if (text.chars().noneMatch(character -> "(\"'.".indexOf(character) >= 0)) {
            int equals = text.indexOf('=');
            String left = text.substring(0, equals < 0 ? text.length() : equals).strip();
            String right = text.substring(equals + 1).strip();
            if ((has(Side.LEFT, left) && has(Side.RIGHT, right))
                    || !ARITHMETIC.matcher(text).find()) {
                return List.of(column(Side.LEFT, left), column(Side.RIGHT, right));
            }
        }
        return Parser.key(text, ofKey(Side.LEFT), ofKey(Side.RIGHT));
    }

    private Parser.Scope ofKey(Side own) {
        return (side, name) -> {
            if (side == own.other()) {
                throw new InvalidJoinException("a key is written LEFT=RIGHT, so " + side + " column "
                        + Messages.quote(name) + " belongs on the " + side + " of an '='");
            }
            return column(own, name);
        };
    }

    private List<Expr> allColumns() {
        List<Expr> columns = new ArrayList<>();
        for (Side side : spec.semantics().emitsPairs() ? List.of(Side.LEFT, Side.RIGHT) : List.of(Side.LEFT)) {
            List<Field> fields = spec.input(side).schema().fields();
            for (int column = 0; column < fields.size(); column++) {
                Expr key = merged.get(fields.get(column).name());
                if (key == null || side == Side.LEFT) {
                    columns.add(key != null ? key : new Expr.Input(side, column, fields.get(column)));
                }
            }
        }
        return columns;
    }

    /** Finds a column by its exact name. */
    Optional<Expr> exactly(String name) {
        return has(Side.LEFT, name) || has(Side.RIGHT, name) ? Optional.of(column(name)) : Optional.empty();
    }

    /** Any column can be named without quotes, so text is an expression only if it is no name. */
    private List<OutputColumn> selected(String text) {
        if (isIndicator(text)) {
            return List.of(new OutputColumn(text, InputOrder.indicator(spec.semantics()), true));
        }
        try {
            return List.of(OutputColumn.of(column(text)));
        } catch (InvalidJoinException noColumn) {
            if (has(Side.LEFT, text)
                    || has(Side.RIGHT, text)
                    || !(EXPRESSION.matcher(text).find() || namesField(text))) {
                throw noColumn;
            }
        }
        if (text.equals("*")) {
            return allColumns().stream().map(OutputColumn::of).toList();
        }
        for (Side side : Side.values()) {
            if (text.equalsIgnoreCase(side + ".*")) {
                return spec.input(side).schema().names().stream()
                        .map(name -> OutputColumn.of(ofResult().resolve(side, name)))
                        .toList();
            }
        }
        return checked(text, Parser.aliased(text, ofResult())).stream()
                .map(item -> item.alias() == null && isColumn(item.value())
                        ? OutputColumn.of(item.value())
                        : new OutputColumn(
                                Objects.requireNonNullElse(item.alias(), item.text()),
                                underHostRules(item.value()),
                                item.alias() != null))
                .toList();
    }

    private Expr column(String text) {
        if (!has(Side.LEFT, text) && !has(Side.RIGHT, text)) {
            for (Side side : Side.values()) {
                String name = text.substring(text.indexOf('.') + 1);
                if (text.startsWith(side + ".") && (has(side, name) || !name.startsWith("\""))) {
                    return ofResult().resolve(side, name);
                }
            }
            Expr quoted = text.endsWith("\"") ? Parser.value(text, ofResult()) : null;
            if (quoted != null && isColumn(quoted)) {
                return quoted;
            }
        }
        return ofResult().resolve(null, text);
    }

    /** Tells whether a name goes on, with a dot, after that of a column which has fields. */
    private boolean namesField(String text) {
        String[] parts = text.replace("\"", "").split("\\.", -1);
        return Stream.of(parts)
                .limit(parts.length - 1L)
                .anyMatch(name -> Stream.of(Side.values())
                        .anyMatch(side ->
                                has(side, name) && Fields.has(column(side, name).type())));
    }

    private boolean isColumn(Expr value) {
        return value instanceof Expr.Input || merged.containsValue(value);
    }

    private Expr resolve(@Nullable Side side, String name, boolean seesRight) {
        boolean exact = side == null
                && !merged.containsKey(name)
                && (hasExactly(Side.LEFT, name) || hasExactly(Side.RIGHT, name));
        boolean left = side != Side.RIGHT && (exact ? hasExactly(Side.LEFT, name) : has(Side.LEFT, name));
        boolean right = side != Side.LEFT && (exact ? hasExactly(Side.RIGHT, name) : has(Side.RIGHT, name));
        if (right && !left && !seesRight) {
            throw new InvalidJoinException("a semi or anti join gives left columns only, so right column "
                    + Messages.quote(name) + " can be used in its condition alone");
        }
        if (left && right && seesRight) {
            Expr key = merged.get(spelled(Side.LEFT, name));
            if (key == null) {
                throw new InvalidJoinException("both sides have a column " + Messages.quote(name) + "; write "
                        + Messages.quote("left." + name) + " or " + Messages.quote("right." + name));
            }
            return key;
        }
        if (side != null || left || right) {
            return column(side != null ? side : left ? Side.LEFT : Side.RIGHT, name);
        }
        Set<String> known = new LinkedHashSet<>(spec.left().schema().names());
        if (seesRight) {
            for (OutputColumn output : outputs(List.of())) {
                if (output.name().equals(name)) {
                    return output.value();
                }
                known.add(output.name());
            }
        }
        String stem = name.replaceFirst("_right$", "");
        if (seesRight && merged.containsKey(stem)) {
            return column(Side.RIGHT, stem);
        }
        throw new InvalidJoinException(
                "there is no column " + Messages.quote(name) + "; " + NearestName.hint(name, known));
    }

    /** An exact name wins. Otherwise case and outer spaces do not count. */
    private String spelled(Side side, String name) {
        return ColumnNames.spelledIn(spec.input(side).schema(), name);
    }

    private boolean has(Side side, String name) {
        return hasExactly(side, spelled(side, name));
    }

    private boolean hasExactly(Side side, String name) {
        return spec.input(side).schema().indexOf(name) >= 0;
    }

    /** If the first row is data, taking one of its cells for the name would lose that row. */
    private static String hint(String name, Side side, Schema schema) {
        boolean hasNumber = schema.names().stream().anyMatch(own -> own.matches("[-+]?\\d[-\\d.,:/ ]*"));
        if (!(hasNumber || name.matches("c\\d+"))
                || schema.indexOf("c1") >= 0
                || schema.field(0).type().kind() != DataType.Kind.CELL) {
            return NearestName.hint(name, schema.names());
        }
        List<String> words = schema.names().stream()
                .filter(own -> own.chars().anyMatch(Character::isLetter))
                .toList();
        return "if its first row is data, say so (--no-header=" + side + ") and call its columns c1, c2, ..."
                + (words.isEmpty() ? "" : "; or else " + NearestName.hint(name, words));
    }

    private Expr column(Side side, String name) {
        Schema schema = spec.input(side).schema();
        int column = schema.indexOf(spelled(side, name));
        if (column < 0) {
            throw new InvalidJoinException(
                    "the " + side + " input (" + spec.input(side).name() + ") has no column " + Messages.quote(name)
                            + "; " + hint(name, side, schema));
        }
        if (spec.input(side) instanceof ScanNode scan) {
            scan.source().requireReadable(column);
        }
        return new Expr.Input(side, column, schema.field(column));
    }
}
