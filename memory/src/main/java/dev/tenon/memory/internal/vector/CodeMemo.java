package dev.tenon.memory.internal.vector;

import dev.tenon.memory.internal.offheap.MemoryContext;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Works a word out once for each entry of a {@link StringDictionary}, in place of once for each row. It waits until it has been
 * asked for as many rows as there are entries, so a dictionary of which a filter leaves few rows costs nothing. For one thread.
 */
public final class CodeMemo {
    /** Gives a word for each of some strings, in an array that need only last until its next call. */
    public interface Function {
        long[] apply(Vector strings, int count);
    }

    private final MemoryContext memory;
    private final long maxEntries;
    private final Function function;
    private final ScratchBuffer buffer;
    private @Nullable Vector entries;
    private @Nullable StringDictionary dictionary;
    private long rowsAsked;

    /** The address of the dictionary's words, or 0 until they are worked out. */
    private long words;

    /** It leaves out dictionaries whose words would take more than {@code maxBytes}. */
    public CodeMemo(MemoryContext memory, long maxBytes, Function function) {
        this.memory = memory;
        this.maxEntries = maxBytes / Long.BYTES;
        this.function = function;
        this.buffer = new ScratchBuffer(memory, "a dictionary's codes");
    }

    /** Gives each row the word of its code, and a null row any. Returns false, with nothing done, if that would not pay. */
    public boolean recall(Vector vector, int count, long[] into) {
        StringDictionary current = vector.dictionary(count);
        if (current == null || current.size() > maxEntries) {
            return false;
        }
        if (!current.equals(dictionary)) {
            dictionary = current;
            rowsAsked = 0;
            words = 0;
        }
        rowsAsked += count;
        if (rowsAsked < current.size()) {
            return false;
        }
        words = words == 0 ? workOut(current, into.length) : words;
        gather(words, vector.codes(), count, into);
        return true;
    }

    private long workOut(StringDictionary all, int capacity) {
        entries = entries != null ? entries : Chunk.allocate(List.of(PhysicalType.BYTES), capacity, memory).vectors[0];
        long start = buffer.atLeast((long) all.size() * Long.BYTES);
        for (int from = 0; from < all.size(); from += capacity) {
            int count = Math.min(capacity, all.size() - from);
            for (int i = 0; i < count; i++) {
                entries.values()[i] = (long) from + i;
            }
            all.lookUp(entries.values(), entries.lengths(), count);
            long[] results = function.apply(entries, count);
            for (int i = 0; i < count; i++) {
                Raw.putLong(start + ((long) from + i) * Long.BYTES, results[i]);
            }
        }
        return start;
    }

    private static void gather(long words, int[] codes, int count, long[] into) {
        for (int row = 0; row < count; row++) {
            into[row] = Raw.getLong(words + (long) codes[row] * Long.BYTES);
        }
    }
}
