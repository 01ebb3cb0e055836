package dev.tenon.engine.internal.operator;

import dev.tenon.engine.JoinType;
import dev.tenon.engine.Match;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What a join type asks of an algorithm and of the planner. They only learn which rows to track; what comes out of those is
 * decided by {@link JoinOutput}.
 *
 * @param match which of a left row's matches count. The other right rows are unmatched, unless another left row keeps them
 * @param positional whether the result depends on the positions of rows, so that the join has to stay as it was written
 */
public record JoinSemantics(JoinType type, boolean marks, Match match, boolean positional) {
    public static final JoinSemantics INNER = new JoinSemantics(JoinType.INNER);
    public static final JoinSemantics LEFT = new JoinSemantics(JoinType.LEFT);
    public static final JoinSemantics RIGHT = new JoinSemantics(JoinType.RIGHT);
    public static final JoinSemantics FULL = new JoinSemantics(JoinType.FULL);
    public static final JoinSemantics SEMI = new JoinSemantics(JoinType.SEMI);
    public static final JoinSemantics ANTI = new JoinSemantics(JoinType.ANTI);

    /** Gives every left row once, with a {@linkplain #MARK mark}. To an algorithm it is an anti join. */
    public static final JoinSemantics MARKING = new JoinSemantics(JoinType.ANTI, true, Match.ALL, false);

    /** The column of a mark join that tells whether a row had a match. */
    public static final Expr.Input MARK = new Expr.Input(Side.RIGHT, -3, new Field("matched", DataType.BOOLEAN, false));

    public JoinSemantics(JoinType type) {
        this(type, false, Match.ALL, false);
    }

    /** Returns the same type with only some matches kept. To a semi or anti join that makes no difference. */
    public JoinSemantics keeping(Match kept) {
        return kept == Match.ALL || !emitsPairs() ? this : new JoinSemantics(type, marks, kept, true);
    }

    public JoinSemantics asPositional() {
        return new JoinSemantics(type, marks, match, true);
    }

    /** Tells whether a left row is joined to one right row at most. */
    public boolean keepsOneMatch() {
        return match != Match.ALL;
    }

    @Override
    public String toString() {
        String name = marks ? "mark" : type.name().toLowerCase(Locale.ROOT);
        return keepsOneMatch() ? match.name().toLowerCase(Locale.ROOT) + "-match " + name : name;
    }

    /** Which rows of a side come out on their own, apart from any pairs. */
    enum PreservedRows {
        NONE,
        MATCHED,
        UNMATCHED
    }

    PreservedRows preserved(Side side) {
        return switch (type) {
            case INNER -> PreservedRows.NONE;
            case LEFT, ANTI -> side.pick(PreservedRows.UNMATCHED, PreservedRows.NONE);
            case RIGHT -> side.pick(PreservedRows.NONE, PreservedRows.UNMATCHED);
            case FULL -> PreservedRows.UNMATCHED;
            case SEMI -> side.pick(PreservedRows.MATCHED, PreservedRows.NONE);
        };
    }

    /** Tells whether matching pairs come out. If not, one match is all that counts, and the result has left columns only. */
    public boolean emitsPairs() {
        return switch (type) {
            case INNER, LEFT, RIGHT, FULL -> true;
            case SEMI, ANTI -> false;
        };
    }

    /** Tells whether it has to be known of each row of a side whether it had a match. */
    public boolean tracksMatches(Side side) {
        return preserved(side) != PreservedRows.NONE;
    }

    public boolean tracksMatches() {
        return tracksMatches(Side.LEFT) || tracksMatches(Side.RIGHT);
    }

    /** Tells whether a row of this side that can match nothing still matters. */
    public boolean preservesUnmatched(Side side) {
        return preserved(side) == PreservedRows.UNMATCHED;
    }

    /** Tells whether nulls may stand in for a row of this side. */
    public boolean pads(Side side) {
        return tracksMatches(side.other());
    }

    /** Tells whether any row can come out before the right side has ended. */
    public boolean emitsEarly() {
        return emitsPairs() || !preservesUnmatched(Side.LEFT);
    }

    /** Returns the side whose key stands for both in the result, or null if that takes whichever is not padded. */
    public @Nullable Side keySide() {
        return !preservesUnmatched(Side.RIGHT) ? Side.LEFT : preservesUnmatched(Side.LEFT) ? null : Side.RIGHT;
    }
}
