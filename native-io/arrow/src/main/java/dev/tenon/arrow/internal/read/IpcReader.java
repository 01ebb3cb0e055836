package dev.tenon.arrow.internal.read;

import static java.util.Objects.requireNonNull;

import dev.tenon.arrow.internal.ArrowMemory;
import dev.tenon.io.internal.Malformed;
import dev.tenon.memory.DataException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** Loads the batches of a file or stream in order, with the dictionaries that some columns need. */
final class IpcReader implements BatchReader {
    private record Loaded(ColumnType type, Dictionary entries, HeldBuffers buffers) {}

    private final IpcMessages messages;
    private final IpcInput input;
    private final List<Integer> columns;
    private final Consumer<String> warnings;
    private final BodyLoader loader;
    private final HeldBuffers batchBuffers;
    private final Map<Long, Loaded> dictionaries = new HashMap<>();

    /** Closes the input with itself. */
    IpcReader(IpcMessages messages, List<Integer> columns, ArrowMemory allocator, Consumer<String> warnings) {
        this.messages = messages;
        this.input = messages.input();
        this.columns = columns;
        this.warnings = warnings;
        this.loader = new BodyLoader(input, allocator);
        this.batchBuffers = new HeldBuffers(allocator);
        columns.stream()
                .map(messages.schema().header().types()::get)
                .flatMap(ColumnType::tree)
                .forEach(type -> {
                    ColumnType.Encoding encoding = type.encoding();
                    if (encoding != null) {
                        dictionaries.putIfAbsent(
                                encoding.dictionaryId(),
                                new Loaded(type, new Dictionary(), new HeldBuffers(allocator)));
                    }
                });
    }

    @Override
    public @Nullable Batch next() {
        try {
            batchBuffers.close();
            IpcBatch batch = nextUnread();
            return batch == null ? null : load(batch, loader, batchBuffers);
        } finally {
            // A change also explains whatever looked like damage.
            input.requireUnchanged();
        }
    }

    /** Loads the dictionaries before the next batch, and returns that with its body unread, or null at the end. */
    @Nullable
    IpcBatch nextUnread() {
        for (IpcBatch message = messages.next(); message != null; message = messages.next()) {
            if (!message.isDictionary()) {
                return message;
            }
            Loaded dictionary = dictionaries.get(message.dictionaryId());
            if (dictionary != null) {
                if (!message.isDelta()) {
                    dictionary.entries.clear();
                    dictionary.buffers.close();
                }
                dictionary.entries.append(loader.loadEntries(message, dictionary.type, dictionary.buffers));
            }
        }
        if (messages.hasTrailingBytes()) {
            warnings.accept(input.name + " goes on after the end of its Arrow stream, and the rest was not read;"
                    + " if it holds several streams, save each as a file");
        }
        return null;
    }

    /** Any thread may call it with a loader of its own, while no dictionary changes. */
    Batch load(IpcBatch batch, BodyLoader with, HeldBuffers into) {
        return with.load(batch, messages.schema(), columns, this::dictionaryOf, into);
    }

    @Override
    public DataException explain(Malformed problem) {
        return problem.in(input.name);
    }

    @Override
    public void close() {
        dictionaries.values().forEach(loaded -> loaded.buffers.close());
        CloseHelper.closeAll(batchBuffers, input);
    }

    private Dictionary dictionaryOf(ColumnType type) {
        Loaded dictionary =
                requireNonNull(dictionaries.get(requireNonNull(type.encoding()).dictionaryId()));
        Malformed.unless(
                Objects.equals(dictionary.type.storage(), type.storage())
                        && dictionary.type.type().bitWidth() == type.type().bitWidth(),
                "columns of two types share a dictionary");
        return dictionary.entries;
    }
}
