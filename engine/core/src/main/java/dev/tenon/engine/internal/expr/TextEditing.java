package dev.tenon.engine.internal.expr;

import static dev.tenon.memory.internal.vector.Utf8.put;

import dev.tenon.memory.DataException;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.vector.Vector;
import java.util.List;
import java.util.function.IntConsumer;

/** The loop of the functions that make new text: {@code ||}, {@code lower}, {@code upper}, {@code replace} and the pads. For one thread. */
final class TextEditing implements IntConsumer {
    /** Padding to a constant length up to this is taken never to fail. */
    private static final long SAFE_LENGTH = 1 << 20;

    private final Operator operator;
    private final Vector[] operands;
    private final TextBuilder result;

    TextEditing(Operator operator, List<Vector> operands, Vector into, MemoryContext memory) {
        this.operator = operator;
        this.operands = operands.toArray(Vector[]::new);
        this.result = new TextBuilder(into, memory, "computed text");
    }

    static boolean paddingCanFail(List<Expr> operands) {
        return !(operands.get(1) instanceof Expr.Literal(Type type, String length)
                && length != null
                && TextParser.word(type, length) <= SAFE_LENGTH
                && operands.get(2) instanceof Expr.Literal(Type _, String padding)
                && !"".equals(padding));
    }

    @Override
    public void accept(int count) {
        for (int row = 0; row < count; row++) {
            switch (operator) {
                case CONCAT -> {
                    append(0, row);
                    append(1, row);
                }
                case LOWER, UPPER -> changeCase(start(0, row), end(0, row));
                case REPLACE -> replace(row);
                default -> pad(row);
            }
            result.endRow(row);
        }
        result.endBatch(count);
    }

    private long start(int operand, int row) {
        return operands[operand].values()[row];
    }

    private long size(int operand, int row) {
        return operands[operand].lengths()[row];
    }

    private long end(int operand, int row) {
        return start(operand, row) + size(operand, row);
    }

    private void append(int operand, int row) {
        result.append(start(operand, row), size(operand, row));
    }

    /** Each character maps to one, which may take three bytes where it took two. */
    private void changeCase(long start, long end) {
        long first = result.reserve((end - start) * 3 / 2);
        int changed = operator == Operator.LOWER ? 'A' : 'a';
        long to = first;
        for (long at = start; at < end; ) {
            byte next = Raw.getByte(at);
            if (next >= 0) {
                Raw.putByte(to++, (byte) (next >= changed && next < changed + 26 ? next ^ ('a' - 'A') : next));
                at++;
                continue;
            }
            long after = Utf8.next(at, end);
            int point = Utf8.decode(at, after);
            if (point < 0) {
                Raw.copyWords(at, to, after - at);
                to += after - at;
            } else {
                to = put(operator == Operator.LOWER ? Character.toLowerCase(point) : upper(point), to);
            }
            at = after;
        }
        result.advance(to - first);
    }

    /** DuckDB gives the sharp s its capital, which Unicode's own mapping does not. */
    private static int upper(int point) {
        return point == 'ß' ? 'ẞ' : Character.toUpperCase(point);
    }

    private void replace(int row) {
        long at = start(0, row);
        long end = end(0, row);
        for (long found; size(1, row) > 0 && (found = Utf8.find(at, end, start(1, row), size(1, row))) >= 0; ) {
            result.append(at, found - at);
            append(2, row);
            at = found + size(1, row);
        }
        result.append(at, end - at);
    }

    private void pad(int row) {
        if (operands[0].isNull(row) || operands[2].isNull(row)) {
            return;
        }
        long length = Math.max(operands[1].values()[row], 0);
        long kept = Utf8.skip(start(0, row), end(0, row), length) - start(0, row);
        if (operator == Operator.RPAD) {
            result.append(start(0, row), kept);
        }
        long missing = length - Utf8.length(start(0, row), kept);
        if (missing > 0) {
            fill(missing, row);
        }
        if (operator == Operator.LPAD) {
            result.append(start(0, row), kept);
        }
    }

    private void fill(long characters, int row) {
        long each = Utf8.length(start(2, row), size(2, row));
        if (each == 0) {
            throw new DataException(operator.symbol + "() has nothing to pad with; give it at least one character");
        }
        // An absurd length fails here, and not after a long loop.
        result.reserve(characters);
        for (long copies = characters / each; copies > 0; copies--) {
            append(2, row);
        }
        result.append(start(2, row), Utf8.skip(start(2, row), end(2, row), characters % each) - start(2, row));
    }
}
