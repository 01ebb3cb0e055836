package dev.tenon.parquet.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tenon.io.internal.BufferedDestination;
import dev.tenon.io.internal.SharedDestination;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.parquet.internal.schema.ThriftTransport;
import io.airlift.compress.v3.snappy.SnappyCompressor;
import io.airlift.compress.v3.zstd.ZstdCompressor;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.format.CompressionCodec;

/** One result. Workers encode and compress apart, and take this object's lock to append a finished row group. */
final class ParquetOutput implements Output {
    private static final String MAGIC = "PAR1";

    private final Schema schema;
    private final long bufferBytes;
    private final MemoryContext memory;
    private final BufferedDestination out;
    private final FooterBuilder footer;
    private final List<GroupWriter> writers = new ArrayList<>();

    ParquetOutput(
            Schema schema,
            FooterBuilder footer,
            SharedDestination destination,
            long bufferBytes,
            MemoryContext memory) {
        this.schema = schema;
        this.bufferBytes = bufferBytes;
        this.memory = memory.child();
        this.out = new BufferedDestination(destination, this.memory);
        this.footer = footer;
    }

    @Override
    public synchronized Writer writer(int worker) {
        writers.add(new GroupWriter(
                this,
                schema,
                footer.codec() == CompressionCodec.ZSTD ? ZstdCompressor.create() : SnappyCompressor.create(),
                bufferBytes,
                memory));
        return writers.getLast();
    }

    synchronized void append(List<LeafEncoder> columns, long rows) {
        beginIfEmpty();
        List<FooterBuilder.ColumnSpan> spans = new ArrayList<>(columns.size());
        columns.forEach(column -> spans.add(column.writeTo(out)));
        footer.add(rows, spans, out);
    }

    @Override
    public synchronized void commit() {
        writers.forEach(GroupWriter::flush);
        beginIfEmpty();
        footer.writeIndexes(out);
        long start = out.position();
        Thrift.write(stream -> ThriftTransport.encode(footer.build(), stream), out);
        out.writeInt(Math.toIntExact(out.position() - start));
        out.write(MAGIC.getBytes(UTF_8));
        out.commit();
    }

    @Override
    public synchronized void close() {
        out.close();
        memory.close();
    }

    private void beginIfEmpty() {
        if (out.position() == 0) {
            out.write(MAGIC.getBytes(UTF_8));
        }
    }
}
