package dev.tenon.parquet.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.Workspace;
import dev.tenon.memory.internal.flow.Output;
import dev.tenon.memory.internal.io.Outlet;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Util;

/** One result. Workers encode and compress apart, and take this object's lock to append a finished row group. */
final class ParquetOutput implements Output {
    private static final String MAGIC = "PAR1";

    private final Schema schema;
    private final Outlet outlet;
    private final long bufferBytes;
    private final Workspace workspace;
    private final List<GroupWriter> writers = new ArrayList<>();
    private final List<RowGroup> groups = new ArrayList<>();

    ParquetOutput(Schema schema, Outlet outlet, long bufferBytes, Workspace workspace) {
        this.schema = schema;
        this.outlet = outlet;
        this.bufferBytes = bufferBytes;
        this.workspace = workspace.child();
    }

    @Override
    public synchronized Writer writer(int worker) {
        writers.add(new GroupWriter(this, schema, bufferBytes, workspace));
        return writers.getLast();
    }

    synchronized void append(List<ColumnEncoder> columns, long rows) {
        beginIfEmpty();
        List<ColumnChunk> chunks = new ArrayList<>();
        for (ColumnEncoder column : columns) {
            Bytes pages = column.finish();
            chunks.add(column.describe(outlet.write(pages.address(), pages.size()), rows));
        }
        long plainBytes = chunks.stream()
                .mapToLong(chunk -> requireNonNull(chunk.getMeta_data()).getTotal_uncompressed_size())
                .sum();
        groups.add(new RowGroup(chunks, plainBytes, rows));
    }

    @Override
    public synchronized void commit() {
        writers.forEach(GroupWriter::flush);
        beginIfEmpty();
        List<SchemaElement> tree = new ArrayList<>();
        tree.add(new SchemaElement("schema").setNum_children(schema.size()));
        schema.fields().forEach(field -> tree.add(Elements.of(field)));
        long rows = groups.stream().mapToLong(RowGroup::getNum_rows).sum();
        FileMetaData metadata = new FileMetaData(1, tree, rows, groups).setCreated_by("Tenon");
        byte[] footer = Thrift.bytes(out -> Util.writeFileMetaData(metadata, out));
        outlet.write(ByteBuffer.wrap(footer));
        outlet.write(ByteBuffer.allocate(Integer.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(0, footer.length));
        outlet.write(UTF_8.encode(MAGIC));
        outlet.commit();
    }

    @Override
    public synchronized void close() {
        workspace.close();
        outlet.close();
    }

    private void beginIfEmpty() {
        if (groups.isEmpty()) {
            outlet.write(UTF_8.encode(MAGIC));
        }
    }
}
