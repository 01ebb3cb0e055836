package dev.tenon.arrow.internal.read;

import static java.util.Objects.requireNonNull;

import dev.tenon.arrow.internal.ArrowMemory;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Reads arrays from the body of a message, in its order, since a stream cannot go back. For one thread at a time. */
final class BodyLoader {
    private final IpcInput input;
    private final HeldBuffers staging;
    private final Decompression decompression = new Decompression();

    BodyLoader(IpcInput input, ArrowMemory allocator) {
        this.input = input;
        this.staging = new HeldBuffers(allocator);
    }

    /** Loads some columns of a record batch. The others are passed over unread. */
    Batch load(
            IpcBatch batch,
            IpcSchema schema,
            List<Integer> columns,
            Function<ColumnType, Dictionary> dictionaries,
            HeldBuffers into) {
        List<IpcBatch.Array> arrays = batch.arrays(schema);
        Map<Integer, Values> loaded = new HashMap<>();
        for (int column : columns.stream().sorted().toList()) {
            loaded.put(
                    column,
                    values(batch, arrays.get(column), schema.header().types().get(column), dictionaries, into));
        }
        input.seek(batch.bodyStart() + batch.bodyBytes());
        return new Batch(
                batch.rows(),
                columns.stream()
                        .map(column -> requireNonNull(loaded.get(column)))
                        .toList());
    }

    Values loadEntries(IpcBatch dictionary, ColumnType type, HeldBuffers into) {
        IpcBatch.Array array = dictionary.entries();
        return new ArrayLayout(array.length(), array.nullCount(), buffers(dictionary, array, into), List.of())
                .verified(type);
    }

    private Values values(
            IpcBatch batch,
            IpcBatch.Array array,
            ColumnType type,
            Function<ColumnType, Dictionary> dictionaries,
            HeldBuffers into) {
        List<MemorySegment> buffers = buffers(batch, array, into);
        List<Values> children = new ArrayList<>();
        for (ColumnType.Child child : type.children()) {
            children.add(values(batch, array.children().get(children.size()), child.type(), dictionaries, into));
        }
        ArrayLayout layout = new ArrayLayout(array.length(), array.nullCount(), buffers, children);
        ColumnType.Encoding encoding = type.encoding();
        return encoding != null
                ? new Values.Encoded(layout.verified(encoding.indices()), dictionaries.apply(type))
                : layout.verified(type);
    }

    private List<MemorySegment> buffers(IpcBatch batch, IpcBatch.Array array, HeldBuffers into) {
        boolean compressed = batch.codec() != IpcBatch.UNCOMPRESSED;
        List<MemorySegment> buffers = new ArrayList<>();
        for (int buffer = array.firstBuffer(); buffer < array.endBuffer(); buffer++) {
            long bytes = batch.bufferBytes(buffer);
            if (bytes == 0) {
                buffers.add(into.allocate(0));
                continue;
            }
            input.seek(batch.bufferStart(buffer));
            try (staging) {
                MemorySegment stored = (compressed ? staging : into).allocate(bytes);
                input.readFully(stored);
                buffers.add(compressed ? decompression.unpack(batch.codec(), stored, into) : stored);
            }
        }
        return buffers;
    }
}
