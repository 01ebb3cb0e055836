package dev.tenon.arrow.internal.read;

import dev.tenon.io.internal.Malformed;
import dev.tenon.memory.internal.vector.NestedWriter;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The entries of a dictionary: its first array, and the deltas that were added to it. One thread changes it, while none reads it. */
final class Dictionary {
    static final String NO_SUCH_ENTRY = "a value is not in its dictionary";

    private final List<Values> arrays = new ArrayList<>();

    /** The first entry of each array, then the number of entries. */
    private long[] starts = {0, 0};

    static Dictionary of(Values entries) {
        Dictionary dictionary = new Dictionary();
        dictionary.append(entries);
        return dictionary;
    }

    void append(Values array) {
        if (array.length() > 0) {
            int count = arrays.size();
            starts = count + 1 < starts.length ? starts : Arrays.copyOf(starts, 2 * starts.length);
            starts[count + 1] = starts[count] + array.length();
            arrays.add(array);
        }
    }

    void clear() {
        arrays.clear();
    }

    long length() {
        return starts[arrays.size()];
    }

    boolean isNull(long entry) {
        Malformed.unless(entry >= 0 && entry < length(), NO_SUCH_ENTRY);
        int array = arrayOf(entry);
        return arrays.get(array).isNull((int) (entry - starts[array]));
    }

    long lane(long entry, int lane) {
        int array = arrayOf(entry);
        return arrays.get(array).lane((int) (entry - starts[array]), lane);
    }

    MemorySegment bytes(long entry) {
        int array = arrayOf(entry);
        return arrays.get(array).bytes((int) (entry - starts[array]));
    }

    long size(long entry) {
        int array = arrayOf(entry);
        return arrays.get(array).size((int) (entry - starts[array]));
    }

    void writeChildren(long entry, NestedWriter writer) {
        int array = arrayOf(entry);
        arrays.get(array).writeChildren((int) (entry - starts[array]), writer);
    }

    private int arrayOf(long entry) {
        int found = arrays.size() == 1 ? 0 : Arrays.binarySearch(starts, 0, arrays.size(), entry);
        return found >= 0 ? found : -found - 2;
    }
}
