package dev.tenon.csv.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.memory.DataException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.List;

/** Guesses the sizes of a file's rows and cells from its first rows and a few glances further in. */
final class Estimate {
    private static final int HEAD_BYTES = 32 << 10;
    private static final int GLANCES = 4;
    private static final int GLANCE_BYTES = 4 << 10;

    private final long[] cellBytes;
    private final long rows;
    private long headRows;

    Estimate(Layout layout, Lookahead input, FileChannel file) throws IOException {
        Frontier start = layout.start();
        cellBytes = new long[layout.schema().size()];
        Frontier reached = measureHead(layout, input);
        long size = file.size();
        if (reached.offset() >= size) {
            rows = headRows;
            return;
        }
        // Rows tend to lengthen as their numbers grow, so the head alone would promise too many.
        double rowsPerLine = (double) Math.max(headRows, 1) / Math.max(reached.line() - start.line(), 1);
        rows = headRows + 1 + (long) (rowsPerLine * linesFrom(reached.offset(), size, file));
    }

    long rows() {
        return rows;
    }

    long valueBytes(int column) {
        return Math.max(1, Math.ceilDiv(cellBytes[column], Math.max(headRows, 1)));
    }

    private Frontier measureHead(Layout layout, Lookahead input) throws IOException {
        FirstRows head = new FirstRows(input, layout.dialect(), layout.faults());
        if (layout.dialect().header()) {
            head.next();
        }
        Frontier reached = layout.start();
        try {
            while (reached.offset() - layout.start().offset() < HEAD_BYTES) {
                List<String> cells = head.next();
                reached = head.frontier();
                if (cells.isEmpty()) {
                    break;
                }
                headRows++;
                for (int column = 0; column < Math.min(cells.size(), cellBytes.length); column++) {
                    cellBytes[column] += cells.get(column).getBytes(UTF_8).length;
                }
            }
            return reached;
        } catch (DataException leftToTheScan) {
            return reached;
        }
    }

    private double linesFrom(long offset, long size, FileChannel file) throws IOException {
        ByteBuffer glance = ByteBuffer.allocate(GLANCE_BYTES);
        long bytes = 0;
        long lines = 0;
        for (int i = 0; i < GLANCES; i++) {
            int count = file.read(glance.clear(), offset + (size - offset) / (2 * GLANCES) * (2 * i + 1));
            for (int at = 0; at < count; at++) {
                lines += glance.get(at) == Dialect.LF ? 1 : 0;
                bytes++;
            }
        }
        // Too few line ends say little. The rows are long then, and the head is the better guide.
        double perByte = lines > GLANCES ? (double) lines / bytes : (headRows + 1.0) / Math.max(offset, GLANCE_BYTES);
        return perByte * (size - offset);
    }
}
