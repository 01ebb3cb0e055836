package dev.tenon.parquet.internal.read;

import dev.tenon.io.internal.InputFile;
import dev.tenon.io.internal.IoFailures;
import dev.tenon.io.internal.RowBlocks;
import dev.tenon.io.internal.RowRange;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.scan.BlockOptions;
import dev.tenon.memory.internal.scan.SampleBlocks;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.text.ColumnNames;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.memory.internal.type.TypeAnnotation;
import dev.tenon.memory.internal.vector.Vector;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A Parquet file. Each scan opens it anew, and sees the rows that it has then. Immutable. */
public final class ParquetSource implements Scannable {
    private static final int SAMPLE_ROWS = 4096;

    private final Path path;
    private final String name;
    private final Footer footer;

    public ParquetSource(Path path) {
        this.path = path;
        this.name = Messages.printable(path.toString());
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
    public List<String> format() {
        Stream<String> codecs = footer.groups().stream()
                .flatMap(group -> group.extents().stream())
                .map(Footer.Extent::codec)
                .distinct()
                .map(Spelling::of);
        return Stream.concat(Stream.of("Parquet", Messages.count(footer.groups().size(), "row group")), codecs)
                .toList();
    }

    @Override
    public long estimatedRows() {
        return footer.rows();
    }

    /** A dictionary hides how long the values are, so this is never less than the usual guess. */
    @Override
    public long estimatedValueBytes(int column) {

        double bytes = footer.groups().stream()
                .flatMap(group -> footer.extents(group, List.of(column)).stream())
                .mapToDouble(extent -> (double) extent.plainBytes())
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
        String what = footer.unreadable().get(column);
        if (what != null) {
            throw ColumnNames.unreadable(name, schema().field(column).name(), what);
        }
    }

    @Override
    public boolean isAllNull(int column) {
        return footer.isFlat(column)
                && (TypeAnnotation.of(schema().field(column).type()) == TypeAnnotation.Tag.NULL
                        || footer.groups().stream()
                                .allMatch(group ->
                                        footer.extent(group, column).bounds().allNull()));
    }

    /** Judges by the first row group. */
    @Override
    public long readerBytes(List<Integer> columns) {
        if (footer.groups().isEmpty()) {
            return 0;
        }
        try (InputFile file = InputFile.open(path)) {
            return Pages.heldBytes(file, footer.extents(footer.groups().getFirst(), columns));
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
    public SampleBlocks cut(ScanRequest request, BlockOptions options) {
        return InputFile.handOver(path, file -> {
            Footer now = current(file, request);
            return new RowBlocks(
                    file,
                    now.rows(),
                    now.groups().size(),
                    (round, drawn) -> new ParquetScan(file, now, drawn, round, () -> {}));
        });
    }

    private Scan openFirst(long rows, ScanRequest request) {
        List<RowRange> first = List.of(new RowRange(0, rows));
        return InputFile.handOver(
                path, file -> new ParquetScan(file, current(file, request), first, request, file::close));
    }

    private Footer current(InputFile file, ScanRequest request) {
        request.columns().forEach(this::requireReadable);
        file.reportReadsTo(request.bytesRead());
        Footer now = Footer.read(file, footer);
        if (!now.schema().equals(footer.schema()) || !now.unreadable().equals(footer.unreadable())) {
            throw IoFailures.changed(name);
        }
        return now;
    }

    @Override
    public boolean skipsByRange() {
        return true;
    }
}
