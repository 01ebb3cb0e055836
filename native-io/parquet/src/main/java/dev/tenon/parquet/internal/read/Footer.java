package dev.tenon.parquet.internal.read;

import static dev.tenon.io.internal.Malformed.ifMissing;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.tenon.io.internal.InputFile;
import dev.tenon.io.internal.Malformed;
import dev.tenon.memory.DataException;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.text.CellMetadata;
import dev.tenon.memory.internal.text.ColumnNames;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.parquet.internal.schema.ArrowSchemaNote;
import dev.tenon.parquet.internal.schema.ThriftTransport;
import java.io.ByteArrayInputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.ColumnOrder;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.KeyValue;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.jspecify.annotations.Nullable;
import shaded.parquet.org.apache.thrift.TException;

/**
 * What a file's footer says of its top-level columns and row groups. Immutable.
 *
 * @param columns those that can be read, by their places in the schema
 * @param unreadable what each of the others holds
 * @param checksum of the footer's bytes, which tells whether the file is still the same
 */
record Footer(
        Schema schema,
        Map<Integer, Column> columns,
        Map<Integer, String> unreadable,
        List<Group> groups,
        long rows,
        long checksum) {
    private static final int MAX_BYTES = 256 << 20;
    private static final int MAGIC = 0x3152_4150;
    private static final int ENCRYPTED_MAGIC = 0x4552_4150;
    private static final int TAIL_BYTES = 8;

    /**
     * @param slot the place in a group of the first of its leaves' extents
     * @param statistics null for a nested column
     */
    record Column(
            ColumnTree tree,
            int slot,
            int leafCount,
            @Nullable StatisticsDecoder statistics) {}

    /** A row group that has rows, with an extent for each leaf of each readable column. */
    record Group(long firstRow, long rows, List<Extent> extents) {}

    /** A column chunk: where the pages of one column of one row group lie, and what is known of their values.
     * For a leaf of a nested column, its rows and those of its pages count levels.
     */
    record Extent(
            long start,
            long end,
            long rows,
            long plainBytes,
            CompressionCodec codec,
            ValueBounds bounds,
            PageIndex.@Nullable Location columnIndex,
            PageIndex.@Nullable Location offsetIndex) {}

    /** Returns a column that is known to be readable. */
    Column column(int column) {
        return requireNonNull(columns.get(column));
    }

    /** Tells whether a column of a request is one of the file's, and has statistics of its rows. */
    boolean isFlat(int column) {
        return columns.containsKey(column) && column(column).statistics != null;
    }

    StatisticsDecoder statistics(int column) {
        return requireNonNull(column(column).statistics);
    }

    /** Returns the extent of a flat column. */
    Extent extent(Group group, int column) {
        return group.extents().get(column(column).slot);
    }

    /** Returns the extents of those columns that are stored and readable. */
    List<Extent> extents(Group group, List<Integer> wanted) {
        return wanted.stream()
                .filter(columns::containsKey)
                .map(this::column)
                .flatMap(column -> group.extents().subList(column.slot, column.slot + column.leafCount).stream())
                .toList();
    }

    /** Reads a footer, unless it is the one that is known. */
    static Footer read(InputFile file, @Nullable Footer known) {
        try {
            byte[] bytes = bytesOf(file);
            CRC32C checksum = new CRC32C();
            checksum.update(bytes);
            return known != null && known.checksum == checksum.getValue()
                    ? known
                    : parse(file, bytes, checksum.getValue());
        } catch (Malformed malformed) {
            throw malformed.in(file.name());
        }
    }

    private static byte[] bytesOf(InputFile file) {
        long size = file.size();
        ByteBuffer tail = ByteBuffer.allocate(TAIL_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        int magic = size < Integer.BYTES + TAIL_BYTES
                ? 0
                : file.read(size - TAIL_BYTES, tail).getInt(Integer.BYTES);
        if (magic == ENCRYPTED_MAGIC) {
            throw encrypted(file);
        }
        if (magic != MAGIC) {
            throw new DataException(
                    file.name() + " does not end as a Parquet file does; check that it is one, and was copied whole");
        }
        int length = tail.getInt(0);
        Malformed.unless(length > 0 && length <= size - TAIL_BYTES, "its footer has an impossible length");
        if (length > MAX_BYTES) {
            throw new DataException(file.name() + " has a footer above the limit of " + Messages.bytes(MAX_BYTES)
                    + "; export it as several files, or with larger row groups");
        }
        return file.read(size - TAIL_BYTES - length, ByteBuffer.allocate(length))
                .array();
    }

    private static Footer parse(InputFile file, byte[] bytes, long checksum) {
        FileMetaData metadata;
        try {
            metadata = ThriftTransport.decode(new FileMetaData(), new ByteArrayInputStream(bytes), bytes.length);
        } catch (TException | RuntimeException | StackOverflowError _) {
            throw new Malformed("its footer cannot be parsed");
        }
        if (metadata.isSetEncryption_algorithm()) {
            throw encrypted(file);
        }
        List<List<SchemaElement>> subtrees = subtrees(ifMissing(metadata.getSchema()));
        ColumnNames.requireCount(file.name(), subtrees.size());
        List<ColumnOrder> orders = requireNonNullElse(metadata.getColumn_orders(), List.of());
        Map<Integer, Column> columns = new LinkedHashMap<>();
        Map<Integer, String> unreadable = new HashMap<>();
        for (int index = 0, chunk = 0, slot = 0; index < subtrees.size(); index++) {
            List<SchemaElement> elements = subtrees.get(index);
            int leafCount = (int) elements.stream().filter(ColumnTree::isLeaf).count();
            try {
                ColumnTree tree = ColumnTree.of(elements, chunk);
                columns.put(
                        index,
                        new Column(
                                tree,
                                slot,
                                leafCount,
                                tree.leaf() == null
                                        ? null
                                        : new StatisticsDecoder(
                                                tree.leaf(),
                                                elements.getFirst(),
                                                chunk < orders.size() ? orders.get(chunk) : null,
                                                metadata.getCreated_by())));
                slot += leafCount;
            } catch (UnreadableColumn refused) {
                unreadable.put(index, requireNonNull(refused.getMessage()));
            }
            chunk += leafCount;
        }
        List<Group> groups = new ArrayList<>();
        long rows = 0;
        long size = file.size();
        for (RowGroup group : ifMissing(metadata.getRow_groups())) {
            Malformed.unless(group.getNum_rows() >= 0 && rows + group.getNum_rows() >= 0, "a row count is impossible");
            if (group.getNum_rows() > 0) {
                List<Extent> extents = columns.values().stream()
                        .flatMap(column -> IntStream.range(0, column.leafCount)
                                .mapToObj(
                                        leaf -> extent(group, column.tree.firstLeaf() + leaf, column.statistics, size)))
                        .toList();
                groups.add(new Group(rows, group.getNum_rows(), extents));
                rows += group.getNum_rows();
            }
        }
        return new Footer(
                schema(subtrees, columns, metadata), columns, unreadable, List.copyOf(groups), rows, checksum);
    }

    /** Cuts the schema, which is a tree in preorder, into the elements of each column. */
    private static List<List<SchemaElement>> subtrees(List<SchemaElement> tree) {
        List<List<SchemaElement>> columns = new ArrayList<>();
        long descendantsDue = 0;
        for (SchemaElement element : tree.subList(Math.min(1, tree.size()), tree.size())) {
            if (descendantsDue == 0) {
                columns.add(new ArrayList<>());
            }
            columns.getLast().add(element);
            descendantsDue = Math.max(descendantsDue - 1, 0) + Math.max(element.getNum_children(), 0);
        }
        return columns;
    }

    private static Schema schema(
            List<List<SchemaElement>> subtrees, Map<Integer, Column> columns, FileMetaData metadata) {
        Map<String, @Nullable String> notes = new HashMap<>();
        requireNonNullElse(metadata.getKey_value_metadata(), List.<KeyValue>of())
                .forEach(note -> notes.put(note.getKey(), note.getValue()));
        List<String> names = ColumnNames.distinct(
                subtrees.stream().map(elements -> elements.getFirst().getName()).toList());
        List<Field> fields = new ArrayList<>();
        for (int index = 0; index < names.size(); index++) {
            SchemaElement column = subtrees.get(index).getFirst();
            Column readable = columns.get(index);
            DataType stored = readable != null ? readable.tree.type() : DataType.BINARY;
            fields.add(new Field(
                    names.get(index),
                    CellMetadata.decode(stored, notes.get(CellMetadata.keyOf(ifMissing(column.getName())))),
                    column.getRepetition_type() != FieldRepetitionType.REQUIRED));
        }
        String arrowSchema = notes.get(ArrowSchemaNote.KEY);
        return new Schema(arrowSchema == null ? fields : ArrowSchemaNote.refine(fields, arrowSchema));
    }

    private static Extent extent(RowGroup group, int index, @Nullable StatisticsDecoder decoder, long fileBytes) {
        Malformed.unless(index < group.getColumnsSize(), "a row group lacks a column");
        ColumnChunk chunk = ifMissing(group.getColumns()).get(index);

        Malformed.unlessSupported(
                requireNonNullElse(chunk.getFile_path(), "").isEmpty(), "its rows are in other files");
        ColumnMetaData pages = ifMissing(chunk.getMeta_data());
        Malformed.unless(
                decoder == null
                        ? pages.getNum_values() >= group.getNum_rows()
                        : pages.getNum_values() == group.getNum_rows(),
                "a column and its row group differ in length");
        // Some writers give 0 for the offset of a dictionary that is not there.
        long dictionary = pages.getDictionary_page_offset();
        long data = pages.getData_page_offset();
        long start = dictionary > 0 && (dictionary < data || data == 0) ? dictionary : data;
        Malformed.unless(start > 0 && start < fileBytes, "a column lies outside the file");

        // Old writers understate a chunk's size, so only the file's end is a bound.
        return new Extent(
                start,
                fileBytes,
                pages.getNum_values(),
                Math.max(pages.getTotal_uncompressed_size(), 0),
                ifMissing(pages.getCodec()),
                decoder == null ? ValueBounds.UNKNOWN : decoder.decode(pages.getStatistics(), group.getNum_rows()),
                PageIndex.Location.of(chunk.getColumn_index_offset(), chunk.getColumn_index_length(), fileBytes),
                decoder == null
                        ? null
                        : PageIndex.Location.of(
                                chunk.getOffset_index_offset(), chunk.getOffset_index_length(), fileBytes));
    }

    private static DataException encrypted(InputFile file) {
        return new DataException(
                file.name() + " uses Parquet encryption, which Tenon cannot read; export it unencrypted");
    }
}
