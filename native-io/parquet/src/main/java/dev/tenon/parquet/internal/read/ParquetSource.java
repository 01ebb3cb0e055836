package dev.tenon.parquet.internal.read;

import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.Words;
import dev.tenon.memory.internal.flow.Blocks;
import dev.tenon.memory.internal.flow.Scan;
import dev.tenon.memory.internal.flow.ScanRequest;
import dev.tenon.memory.internal.flow.Scannable;
import dev.tenon.memory.internal.flow.Vector;
import dev.tenon.memory.internal.io.ColumnNames;
import dev.tenon.memory.internal.io.InputFile;
import dev.tenon.memory.internal.io.IoFailures;
import dev.tenon.parquet.internal.decode.Malformed;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.parquet.format.PageHeader;

/** A Parquet file. Each scan opens it anew, and sees the rows that it has then. Immutable. */
public final class ParquetSource implements Scannable {
    private static final int SAMPLE_ROWS = 4096;

    private final Path path;
    private final String name;
    private final Footer footer;

    public ParquetSource(Path path) {
        this.path = path;
        this.name = Words.printable(path.toString());
        if (Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path)) {
            throw new InvalidJoinException(name + " is a pipe, and Parquet is read from its end; save it to a file");
        }
        try (InputFile file = InputFile.open(path)) {
            this.footer = Footer.read(file, null);
        }
    }

    @Override
    public Schema schema() {
        return footer.schema();
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public long estimatedRows() {
        return footer.rows();
    }

    /** A dictionary hides how long the values are, so this is never less than the usual guess. */
    @Override
    public long estimatedValueBytes(int column) {
        double bytes = footer.groups().stream()
                .mapToDouble(group -> (double) group.extents().get(column).plainBytes())
                .sum();
        long mean = (long) (bytes / (double) Math.max(footer.rows(), 1)) - Integer.BYTES;
        return Math.clamp(mean, Scannable.super.estimatedValueBytes(column), Vector.MAX_VALUE_BYTES);
    }

    @Override
    public boolean numbersRows() {
        return true;
    }

    @Override
    public void requireReadable(int column) {
        if (column >= 0 && footer.leaves().get(column) instanceof Leaf.Unreadable(String what)) {
            throw ColumnNames.unreadable(name, schema().field(column).name(), what);
        }
    }

    /** Judges by the first pages of the first row group, with a margin for those that are larger. */
    @Override
    public long readerBytes(List<Integer> columns) {
        try (InputFile file = InputFile.open(path)) {
            long held = 0;
            long staged = 0;
            for (int column : columns) {
                if (column >= 0 && footer.rows() > 0) {
                    Pages pages =
                            new Pages(file, footer.groups().getFirst().extents().get(column));
                    for (boolean data = false; !data; ) {
                        PageHeader header = pages.next();
                        data = !header.isSetDictionary_page_header();
                        held += header.getUncompressed_page_size() * (data ? 1L : 2L);
                        staged = Math.max(staged, header.getCompressed_page_size());
                    }
                }
            }
            return (held + staged) * 5 / 4;
        } catch (Malformed leftToTheScan) {
            return 0;
        }
    }

    @Override
    public Scan open(ScanRequest request) {
        return openFirst(Long.MAX_VALUE, request);
    }

    @Override
    public Scan openSample(ScanRequest request) {
        return openFirst(SAMPLE_ROWS, request);
    }

    @Override
    public boolean canBeCut() {
        return true;
    }

    @Override
    public Blocks cut(ScanRequest request) {
        return InputFile.handOver(path, file -> new ParquetBlocks(file, current(file, request)));
    }

    private Scan openFirst(long rows, ScanRequest request) {
        List<Visit.Stretch> first = List.of(new Visit.Stretch(0, rows, 0));
        return InputFile.handOver(
                path, file -> new ParquetScan(file, current(file, request), first, request, file::close));
    }

    private Footer current(InputFile file, ScanRequest request) {
        request.columns().forEach(this::requireReadable);
        Footer now = Footer.read(file, footer);
        if (!now.schema().equals(footer.schema()) || !now.leaves().equals(footer.leaves())) {
            throw IoFailures.changed(name);
        }
        return now;
    }
}
