package dev.tenon.excel.internal;

import dev.tenon.io.internal.IoFailures;
import dev.tenon.io.internal.Malformed;
import dev.tenon.memory.DataException;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.text.ColumnNames;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.text.NearestName;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.agrona.CloseHelper;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** One pass over the rows of a sheet that have a value. For one thread at a time. */
final class SheetRows implements AutoCloseable {
    /** A header lies among so many first rows that have a value. */
    static final int MAX_TITLE_ROWS = 30;

    /** @param number from 1, as a spreadsheet shows it */
    record Values(int number, List<@Nullable Object> cells) {
        @Nullable
        Object at(int column) {
            return column < cells.size() ? cells.get(column) : null;
        }

        boolean namesAny(List<String> names) {
            return cells.stream()
                    .map(CellValues::asName)
                    .anyMatch(cell -> names.stream().anyMatch(name -> ColumnNames.areAlike(name, cell)));
        }

        long filled() {
            return cells.stream().filter(Objects::nonNull).count();
        }
    }

    private final String name;
    private final ReadableWorkbook workbook;
    private final Sheet sheet;
    private final Iterator<Row> rows;
    private final CellValues values;
    private final List<String> nullTexts;
    private int lastNumber;
    private @Nullable String unsavedFormula;

    /** The file must have passed its {@link WorkbookCheck}. */
    SheetRows(Path path, String name, SheetOptions options) {
        this.name = name;
        this.nullTexts = options.nullTexts;
        this.workbook = explained(name, () -> new ReadableWorkbook(path.toFile(), new ReadingOptions(true, false)));
        this.values = new CellValues(workbook.isDate1904());
        try {
            this.sheet = explained(name, () -> {
                Malformed.unless(workbook.getSheets().allMatch(each -> each.getName() != null), "a sheet has no name");
                return options.sheet == null ? find(options.expectedNames) : choose(options.sheet);
            });
            this.rows = explained(name, () -> sheet.openStream().iterator());
        } catch (RuntimeException failed) {
            close();
            throw failed;
        }
    }

    String sheetName() {
        return sheet.getName();
    }

    List<Sheet> visibleSheets() {
        return workbook.getSheets()
                .filter(each -> each.getVisibility() == SheetVisibility.VISIBLE)
                .toList();
    }

    /** Returns the address of the first formula so far that has no value. */
    @Nullable
    String unsavedFormula() {
        return unsavedFormula;
    }

    /** Returns null at the end. */
    @Nullable
    Values next() {
        return explained(name, () -> {
            while (rows.hasNext()) {
                Row row = rows.next();
                lastNumber = Math.max(row.getRowNum(), lastNumber + 1);
                Values found = valuesOf(row);
                if (found.filled() > 0) {
                    return found;
                }
            }
            return null;
        });
    }

    @Override
    public void close() {
        CloseHelper.quietClose(workbook);
    }

    /** fastexcel and the libraries beneath it report damage with almost any exception. */
    static <T extends @Nullable Object> T explained(String name, Callable<T> read) {
        try {
            return read.call();
        } catch (TenonException own) {
            throw own;
        } catch (Malformed problem) {
            throw problem.in(name);
        } catch (Exception failed) {
            throw Thread.currentThread().isInterrupted()
                    ? IoFailures.cancellation(name, failed)
                    : new DataException(
                            name
                                    + " cannot be read as an Excel workbook; check that it was copied whole, and save it again as .xlsx without a password",
                            failed);
        }
    }

    private Values valuesOf(Row row) {
        List<@Nullable Object> cells = new ArrayList<>(row.getCellCount());
        row.forEach(cell -> cells.add(cell == null ? null : valueOf(cell)));
        return new Values(lastNumber, cells);
    }

    private @Nullable Object valueOf(Cell cell) {
        if (unsavedFormula == null
                && cell.getFormula() != null
                && cell.getValue() == null
                && cell.getRawValue() == null) {
            unsavedFormula = cell.getAddress().toString();
        }
        Object value = values.of(cell);
        return value instanceof String text && nullTexts.contains(text) ? null : value;
    }

    /** Returns the first visible sheet that has one of the names near its top, or else the first. */
    private Sheet find(List<String> names) throws IOException {
        List<Sheet> visible = visibleSheets();
        for (Sheet each : names.isEmpty() || visible.size() == 1 ? List.<Sheet>of() : visible) {
            try (Stream<Row> top = each.openStream()) {
                boolean found =
                        top.limit(MAX_TITLE_ROWS).anyMatch(row -> valuesOf(row).namesAny(names));
                unsavedFormula = null;
                if (found) {
                    return each;
                }
            }
        }
        return visible.getFirst();
    }

    private Sheet choose(String wanted) {
        List<Sheet> sheets = workbook.getSheets().toList();

        return sheets.stream()
                .filter(each -> each.getName().equalsIgnoreCase(wanted))
                .findFirst()
                .or(() -> sheets.stream()
                        .filter(each -> Integer.toString(each.getIndex() + 1).equals(wanted))
                        .findFirst())
                .orElseThrow(() -> new InvalidJoinException(name + " has no sheet " + Messages.quote(wanted) + "; "
                        + NearestName.hint(
                                wanted, sheets.stream().map(Sheet::getName).toList())));
    }
}
