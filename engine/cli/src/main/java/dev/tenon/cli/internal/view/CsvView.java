package dev.tenon.cli.internal.view;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategies;
import dev.tenon.engine.Estimate;
import dev.tenon.engine.Snapshot;
import dev.tenon.io.internal.Formulas;
import dev.tenon.memory.internal.text.Messages;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Prints the last snapshot as CSV.
 *
 * @param mayStopEarly whether even an exact answer gets an estimate's columns, so that a script always finds the same
 * @param onTerminal whether control characters have to be spelled out
 */
public record CsvView(
        Printer out,
        Captions captions,
        boolean mayStopEarly,
        boolean onTerminal,
        boolean forSpreadsheet,
        char separator)
        implements View {
    /** Returns a view that gives an estimate's columns only to an estimate. */
    public static CsvView forSpreadsheet(Printer out, Captions captions) {
        return new CsvView(out, captions, false, false, true, ',');
    }

    @Override
    public void finish(Snapshot last) {
        boolean bounded = mayStopEarly || !last.isExact();
        // The library quotes a first cell that could be taken for a comment, and refuses a separator that starts one.
        try (CsvWriter csv = CsvWriter.builder()
                .fieldSeparator(separator)
                .commentCharacter(separator == '#' ? '!' : '#')
                .lineDelimiter(LineDelimiter.LF)
                .quoteStrategy(QuoteStrategies.EMPTY)
                .build(out)) {
            if (forSpreadsheet && !onTerminal) {
                out.write('\uFEFF');
            }
            List<Integer> order = captions.columnOrder(last);
            write(csv, header(last, order, bounded));
            for (Snapshot.Group group : last.groups()) {
                write(csv, row(group, order, last.isExact(), bounded));
            }
        } catch (IOException failed) {
            throw new UncheckedIOException(failed);
        }
    }

    private List<@Nullable Object> header(Snapshot snapshot, List<Integer> order, boolean bounded) {
        List<String> keys = snapshot.keyNames();
        List<@Nullable Object> names = new ArrayList<>();
        for (int column : order) {
            if (column < keys.size()) {
                names.add(keys.get(column));
            } else {
                String aggregate = captions.aggregates().get(column - keys.size());
                names.addAll(
                        bounded ? List.of(aggregate, aggregate + "_low", aggregate + "_high") : List.of(aggregate));
            }
        }
        if (bounded) {
            String name = "exact";
            while (names.contains(name)) {
                name += "_";
            }
            names.add(name);
        }
        return names;
    }

    private static List<@Nullable Object> row(
            Snapshot.Group group, List<Integer> order, boolean exact, boolean bounded) {
        int keys = group.key().size();
        List<@Nullable Object> cells = new ArrayList<>();
        for (int column : order) {
            if (column < keys) {
                cells.add(group.key().get(column));
                continue;
            }
            Estimate estimate = group.values().get(column - keys);
            cells.add(estimate.value());
            if (bounded) {
                Bounds bounds = Bounds.of(estimate, exact);
                cells.add(bounds.low());
                cells.add(bounds.high());
            }
        }
        if (bounded) {
            cells.add(exact);
        }
        return cells;
    }

    private void write(CsvWriter csv, List<@Nullable Object> values) {
        CsvWriter.CsvWriterRecord row = csv.writeRecord();
        for (Object value : values) {
            if (value == null) {
                // Readers skip a blank line, so a lone null is quoted.
                row.writeField(values.size() == 1 ? "" : null);
            } else {
                String text = forSpreadsheet && !(value instanceof Number)
                        ? Formulas.guarded(Figures.inFull(value))
                        : Figures.inFull(value);
                row.writeField(onTerminal ? Messages.printable(text) : text);
            }
        }
        row.endRecord();
    }
}
