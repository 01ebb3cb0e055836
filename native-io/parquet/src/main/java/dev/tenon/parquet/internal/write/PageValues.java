package dev.tenon.parquet.internal.write;

import dev.tenon.io.internal.ByteChain;
import dev.tenon.io.internal.SegmentFiller;
import dev.tenon.memory.internal.offheap.BlockPool;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import dev.tenon.memory.internal.vector.StringDictionary;
import dev.tenon.memory.internal.vector.Vector;
import org.apache.parquet.format.Type;
import org.jspecify.annotations.Nullable;

/**
 * The values of a page that is being filled, PLAIN. Strings that arrive with their codes are <em>listed</em> only once a page,
 * and each row gets a reference to its place in the list, so only the list is copied, compared and hashed. For one thread.
 */
final class PageValues {
    /** Of a larger dictionary, few values repeat within a page. */
    private static final int MAX_CODES = 1 << 13;

    private final LeafEncoder.Shared shared;
    private final boolean holdsByteArrays;
    private final ByteChain list;
    private final PlainEncoder plain;

    /** Empty while each value is listed for itself. */
    private final ByteChain references;

    /** For each code, when it was last listed: values are counted from 1 through the chunk, so nothing needs clearing. */
    private final ScratchBuffer serials;

    private @Nullable StringDictionary dictionary;
    private int lastSerial;
    private int pageSerial;

    /** Serials up to this are of an earlier page or dictionary. */
    private int staleSerial;

    private int count;
    private long repeatedBytes;
    private int runs;

    PageValues(LeafColumn leaf, LeafEncoder.Shared shared) {
        this.shared = shared;
        this.holdsByteArrays = leaf.physical().type() == Type.BYTE_ARRAY;
        this.list = new ByteChain(shared.open());
        this.plain = new PlainEncoder(leaf, list);
        this.references = new ByteChain(shared.open());
        this.serials = new ScratchBuffer(shared.dictionaries(), GroupWriter.CONSUMER);
    }

    /** A page that has ended. Its list lies at {@code address}, where there is room for all its values. */
    record Ended(long address, int listed, long listBytes, int count, long bytes, int runs, long work) {
        /** Returns where to write a 32-bit number for each value of the list. */
        long numbers() {
            return listed == count ? work : work + (long) count * Integer.BYTES;
        }

        /** Returns the address of a number for each value, once the list has its own. */
        long numbersOfAll() {
            for (long at = work; at < numbers(); at += Integer.BYTES) {
                Raw.putInt(at, Raw.getInt(numbers() + (long) Raw.getInt(at) * Integer.BYTES));
            }
            return work;
        }

        /** Replaces the list by all values. */
        void spellOut() {
            if (listed == count) {
                return;
            }
            long offsets = numbers();
            long copy = offsets + (long) listed * Integer.BYTES;
            Raw.copy(address, copy, listBytes);
            int offset = 0;
            for (int i = 0; i < listed; i++) {
                Raw.putInt(offsets + (long) i * Integer.BYTES, offset);
                offset += Integer.BYTES + Raw.getInt(copy + offset);
            }
            for (long at = work, to = address; at < offsets; at += Integer.BYTES) {
                long value = copy + Raw.getInt(offsets + (long) Raw.getInt(at) * Integer.BYTES);
                long length = Integer.BYTES + (long) Raw.getInt(value);
                Raw.copyWords(value, to, length);
                to += length;
            }
        }
    }

    /** Returns what the values take with none left out. */
    long bytes() {
        return list.size() + repeatedBytes;
    }

    /** Takes the listed rows, of which none is null. It may overwrite the array of an encoded vector. */
    void add(Vector vector, int[] rows, int added) {
        StringDictionary source = holdsByteArrays ? vector.dictionary(rows[added - 1] + 1) : null;
        int listed = added;
        if (source != null && follow(source)) {
            referInOrder(0, references.size() == 0 ? count : 0);
            listed = refer(vector.codes(), vector.lengths(), rows, added);
        } else {
            referInOrder(lastSerial - pageSerial, references.size() == 0 ? 0 : added);
            lastSerial += added;
        }
        if (listed > 0) {
            plain.put(vector, rows, listed);
        }
        count += added;
    }

    /** Moves the list to the end of the shared page, without keeping it there, and starts the next page. */
    Ended end() {
        int listed = lastSerial - pageSerial;
        long listBytes = list.size();
        long bytes = bytes();
        long address = shared.page().reserve(bytes);
        long work = shared.scratch()
                .atLeast(references.size()
                        + (long) listed * Integer.BYTES
                        + (listed < count ? listBytes + Long.BYTES : 0));
        list.drainTo(new SegmentFiller(Raw.slice(address, listBytes)));
        references.drainTo(new SegmentFiller(Raw.slice(work, references.size())));
        Ended ended = new Ended(address, listed, listBytes, count, bytes, runs, work);
        pageSerial = lastSerial;
        staleSerial = lastSerial;
        count = 0;
        repeatedBytes = 0;
        runs = 0;
        return ended;
    }

    /** Starts the next chunk, once its last page has ended. */
    void clear() {
        serials.close();
        dictionary = null;
        lastSerial = 0;
        pageSerial = 0;
    }

    /** Makes ready for a dictionary's codes, unless they are too many. */
    private boolean follow(StringDictionary source) {
        if (source.equals(dictionary)) {
            return true;
        }
        long bytes = BlockPool.sizeClass((long) source.size() * Integer.BYTES);
        if (bytes > serials.capacity()) {
            // The chunks' own dictionaries save more, so most of their memory is left to them.
            if (source.size() > MAX_CODES
                    || shared.dictionaries().budget().used() + bytes > shared.dictionaryBytes() / 2) {
                return false;
            }
            Raw.zero(serials.atLeast(bytes), bytes);
        }
        dictionary = source;
        staleSerial = lastSerial;
        return true;
    }

    /** Leaves the rows whose codes are new to the page at the front of the array, and returns how many. */
    private int refer(int[] codes, long[] lengths, int[] rows, int added) {
        long table = serials.atLeast(0);
        long target = references.append((long) added * Integer.BYTES);
        int listed = 0;
        int previous = 0;
        int changes = 0;
        long repeated = 0;
        for (int i = 0; i < added; i++) {
            int row = rows[i];
            long slot = table + (long) codes[row] * Integer.BYTES;
            int serial = Raw.getInt(slot);
            if (serial > staleSerial) {
                repeated += Integer.BYTES + lengths[row];
            } else {
                rows[listed++] = row;
                serial = lastSerial + listed;
                Raw.putInt(slot, serial);
            }
            Raw.putInt(target + (long) i * Integer.BYTES, serial - pageSerial - 1);
            changes += -(serial ^ previous) >>> 31;
            previous = serial;
        }
        lastSerial += listed;
        repeatedBytes += repeated;
        runs += changes;
        return listed;
    }

    /** Adds references to values that are listed one after another, from a place on. */
    private void referInOrder(int firstPlace, int values) {
        long target = values == 0 ? 0 : references.append((long) values * Integer.BYTES);
        for (int i = 0; i < values; i++) {
            Raw.putInt(target + (long) i * Integer.BYTES, firstPlace + i);
        }
        runs += values;
    }
}
