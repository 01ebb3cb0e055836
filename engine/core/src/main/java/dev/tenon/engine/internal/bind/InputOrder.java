package dev.tenon.engine.internal.bind;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Parser;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.JoinSemantics;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The values that tell where in its inputs a joined row comes from. */
final class InputOrder {
    /** Past every position, so that two of them make one number. */
    private static final String SPAN = Long.toString(1L << 60);

    private InputOrder() {}

    /** Returns what orders rows by their left row, with unmatched right rows last, and then by their right row. */
    static List<Parser.Ordered> keys(JoinSemantics semantics) {
        boolean leftDecides = !semantics.emitsPairs() || (semantics.keepsOneMatch() && !semantics.pads(Side.LEFT));
        return (leftDecides ? Stream.of(Side.LEFT) : Stream.of(Side.values()))
                .map(side -> new Parser.Ordered(Expr.Input.position(side), false, false))
                .toList();
    }

    /** Returns one number that orders rows as the {@link #keys} do. */
    static Expr rank(JoinSemantics semantics) {
        return keys(semantics).size() == 1
                ? Expr.Input.position(Side.LEFT)
                : parse("coalesce(left.position, " + SPAN + ") * " + SPAN + ".0 + coalesce(right.position, 0)");
    }

    /** Returns the text that says which sides a row has: {@code both}, {@code left} or {@code right}. */
    static Expr indicator(JoinSemantics semantics) {
        if (!semantics.emitsPairs()) {
            return parse(semantics.preservesUnmatched(Side.LEFT) ? "'left'" : "'both'");
        }
        String cases = Stream.of(Side.values())
                .filter(semantics::pads)
                .map(side -> " when " + side + ".position is null then '" + side.other() + "'")
                .collect(Collectors.joining());
        return parse(cases.isEmpty() ? "'both'" : "case" + cases + " else 'both' end");
    }

    private static Expr parse(String text) {
        return Parser.value(text, (side, _) -> Expr.Input.position(requireNonNull(side)));
    }
}
