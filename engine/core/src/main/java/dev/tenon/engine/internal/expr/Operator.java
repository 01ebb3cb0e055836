package dev.tenon.engine.internal.expr;

/** What an {@link Expr.Call} does to its operands. */
public enum Operator {
    ADD("+"),
    SUBTRACT("-"),
    MULTIPLY("*"),
    DIVIDE("/"),
    REMAINDER("%"),
    EQUAL("="),
    NOT_EQUAL("<>"),
    LESS("<"),
    AT_MOST("<="),
    GREATER(">"),
    AT_LEAST(">="),
    /** Equality under which null equals null, and which is never null itself. */
    NOT_DISTINCT("="),
    AND("and"),
    OR("or"),
    NOT("not"),
    IS_NULL("is null"),
    COALESCE("coalesce"),
    TRIM("trim"),
    COMPOSE("compose"),
    FOLD_CASE("fold case"),
    CAST("cast");

    final String symbol;

    Operator(String symbol) {
        this.symbol = symbol;
    }

    boolean folds() {
        return this == TRIM || this == COMPOSE || this == FOLD_CASE;
    }

    boolean isEquality() {
        return this == EQUAL || this == NOT_EQUAL || this == NOT_DISTINCT;
    }
}
