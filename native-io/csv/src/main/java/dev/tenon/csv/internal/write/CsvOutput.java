package dev.tenon.csv.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.tenon.csv.internal.Dialect;
import dev.tenon.csv.internal.Options;
import dev.tenon.io.internal.Formulas;
import dev.tenon.io.internal.SharedDestination;
import dev.tenon.io.internal.TextWriter;
import dev.tenon.io.internal.text.Compression;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.offheap.ByteBuilder;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.scan.Output;
import java.io.Writer;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** One result. Its lock gives a writer the destination, and guards every field that changes. */
final class CsvOutput implements Output, Output.Splicer {
    private final Options options;
    private final Dialect dialect;
    private final Compression compression;
    private final Schema schema;
    private final SharedDestination destination;
    private final int bufferBytes;
    private final MemoryContext memory;
    private final List<RowWriter> writers = new ArrayList<>();
    private final Map<Integer, ByteBuilder> diverted = new ConcurrentHashMap<>();
    private volatile boolean splices;
    private boolean begun;

    CsvOutput(
            Options options,
            Compression compression,
            Schema schema,
            SharedDestination destination,
            int bufferBytes,
            MemoryContext memory) {
        this.options = options;
        this.dialect = Dialect.standard(options.separator == null ? ',' : options.separator, options.header);
        this.compression = compression;
        this.schema = schema;
        this.destination = destination;
        this.bufferBytes = bufferBytes;
        this.memory = memory.child();
    }

    @Override
    public synchronized Writer writer(int worker) {
        RowWriter writer = new RowWriter(
                this, worker, dialect, TextWriter.schemaOf(schema), memory.allocate(bufferBytes, "writing CSV"));
        writers.add(writer);
        return TextWriter.before(
                options.forSpreadsheet ? new FormulaGuard(writer, schema, memory) : writer,
                schema,
                bufferBytes,
                memory);
    }

    @Override
    public synchronized void commit() {
        writers.forEach(RowWriter::drain);
        begin();
        destination.commit();
    }

    @Override
    public synchronized void close() {
        memory.close();
        destination.close();
    }

    @Override
    public Splicer splicer() {
        return this;
    }

    @Override
    public void divert(int worker, @Nullable ByteBuilder into) {
        splices = true;
        diverted.compute(worker, (_, _) -> into);
    }

    @Override
    public void append(ByteBuilder bytes) {
        write(Raw.slice(bytes.address(), bytes.size()).asByteBuffer());
    }

    boolean wantsEachChunk() {
        return splices || destination.isLive();
    }

    void send(int worker, long address, long bytes) {
        ByteBuffer packed = compression.pack(Raw.slice(address, bytes));
        ByteBuilder into = diverted.get(worker);
        if (into == null) {
            write(packed);
        } else {
            Raw.slice(into.reserve(packed.remaining()), packed.remaining()).copyFrom(MemorySegment.ofBuffer(packed));
            into.advance(packed.remaining());
        }
    }

    private synchronized void write(ByteBuffer packed) {
        begin();
        destination.write(packed);
    }

    private void begin() {
        if (!begun) {
            begun = true;
            String separator = Character.toString(dialect.separator());
            String header = dialect.header()
                    ? schema.names().stream().map(this::spell).collect(joining(separator, "", "\n"))
                    : "";
            // Without the mark, Excel takes the bytes for its own code page.
            destination.write(compression.pack(
                    MemorySegment.ofArray(((options.forSpreadsheet ? "\uFEFF" : "") + header).getBytes(UTF_8))));
        }
    }

    private String spell(String name) {
        String column = options.forSpreadsheet ? Formulas.guarded(name) : name;
        String quote = Character.toString(dialect.quote());
        // Unquoted, a byte-order mark would be dropped on reading, and another separator might be taken for the file's.
        String special = quote + Character.toString(dialect.separator()) + ",;\t|\r\n\uFEFF";
        boolean plain = !column.isEmpty() && column.chars().allMatch(character -> special.indexOf(character) < 0);
        return plain ? column : quote + column.replace(quote, quote + quote) + quote;
    }
}
