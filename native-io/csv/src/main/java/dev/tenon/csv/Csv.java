package dev.tenon.csv;

import static java.util.Objects.requireNonNull;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.csv.internal.read.FileSource;
import dev.tenon.csv.internal.read.StreamSource;
import dev.tenon.csv.internal.write.CsvSink;
import dev.tenon.memory.DataException;
import dev.tenon.memory.DataType;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Sink;
import dev.tenon.memory.Source;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;

/**
 * Reads and writes RFC 4180 CSV in UTF-8. Immutable.
 *
 * <p>Every column that is read is a nullable {@link DataType#CELL}. Cells pass through as written, and an empty one,
 * quoted or not, is null. Lines end in LF or CRLF. A blank line is skipped, or is a null where there is one column. An
 * input may have up to 100,000 columns and rows of up to 128 MiB, the first of up to 16 MiB.
 */
public final class Csv {
    private static final Csv STANDARD = new Csv(Dialect.STANDARD);

    private final Dialect dialect;

    private Csv(Dialect dialect) {
        this.dialect = dialect;
    }

    /** Returns the format with commas, double quotes and a header. */
    public static Csv standard() {
        return STANDARD;
    }

    /**
     * Says whether the first row, read or written, names the columns. A column without a name is called {@code c1},
     * {@code c2} and so on by its position, and a repeated name gets {@code _2}, {@code _3} and so on.
     */
    public Csv header(boolean present) {
        return new Csv(dialect.withHeader(present));
    }

    /** Reads cells equal to this text, quoted or not, as null too. A null is always written as an empty cell. */
    public Csv nullText(String text) {
        return new Csv(dialect.withNullText(requireNonNull(text, "text")));
    }

    /**
     * Reads a file's first rows now, and the whole file in each join that uses the source. The file is open only
     * meanwhile. A pipe or a device is read once, as a stream.
     *
     * @throws InvalidJoinException if the file is missing, a folder or unreadable
     * @throws DataException if it is empty or does not begin as CSV
     */
    public Source read(Path file) {
        return FileSource.of(requireNonNull(file, "file"), dialect);
    }

    /**
     * Waits for a stream's first row now, and reads the rest in the one join that uses the source. The caller closes
     * the stream, which also ends a read that a cancelled join left waiting.
     *
     * @param name what messages call the stream
     * @throws DataException if it is empty or does not begin as CSV
     */
    public Source read(InputStream stream, String name) {
        return StreamSource.borrowing(requireNonNull(stream, "stream"), requireNonNull(name, "name"), dialect);
    }

    /**
     * Writes a file, which appears or is replaced only when the join has succeeded, so it may be one of the inputs. A
     * pipe or a device is written directly.
     *
     * @throws InvalidJoinException if the file's folder is missing, or the file is a folder or read-only
     */
    public Sink write(Path file) {
        return CsvSink.of(requireNonNull(file, "file"), dialect);
    }

    /**
     * Writes rows to a stream as they are found. The stream is flushed, and the caller closes it.
     *
     * @param name what messages call the stream
     */
    public Sink write(OutputStream stream, String name) {
        return CsvSink.of(requireNonNull(stream, "stream"), requireNonNull(name, "name"), dialect);
    }
}
