package dev.tenon.engine.internal.stored;

import dev.tenon.engine.Lookup;
import dev.tenon.engine.PreparedTable;
import dev.tenon.engine.internal.expr.Expr;
import dev.tenon.engine.internal.expr.Operator;
import dev.tenon.engine.internal.expr.Type;
import dev.tenon.hashing.internal.KeyEncoder;
import dev.tenon.hashing.internal.KeyFormat;
import dev.tenon.hashing.internal.ProbeState;
import dev.tenon.memory.Batch;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.MemoryLimitException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import dev.tenon.memory.internal.table.HeapBatch;
import dev.tenon.memory.internal.text.ColumnNames;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A probe of a prepared table without a job: it encodes the keys, asks the index, checks the hits that are only of hashes, and
 * copies their columns. Each is a pass over all keys, so that their cache misses overlap.
 */
final class PreparedLookup implements Lookup {
    private static final int MAX_ROWS = 1 << 24;

    /** Held because a table that nothing refers to is freed. */
    private final PreparedTable table;

    private final PreparedRows rows;
    private final KeyFormat format;
    private final LookupStripe stripe;
    private final Schema result;
    private final int[] resultPlaces;
    private final List<Field> keyFields;
    private final int[] keyPlaces;
    private final LookupKeys added;

    /** Two threads in one call could make it read anywhere. */
    private final AtomicBoolean finding = new AtomicBoolean();

    private Probes probes;
    private Matches matches;

    PreparedLookup(
            PreparedTable table, PreparedRows rows, KeyFormat format, LookupStripe stripe, List<String> columns) {
        Schema schema = table.schema();
        List<Integer> keyColumns =
                rows.input().keys().stream().map(PreparedLookup::columnOf).toList();
        List<Integer> selected = (columns.isEmpty() ? schema.names() : columns)
                .stream().distinct().map(name -> columnOf(schema, name)).toList();
        this.table = table;
        this.rows = rows;
        this.format = format;
        this.stripe = stripe;
        this.result = new Schema(selected.stream().map(schema::field).toList());
        this.resultPlaces = selected.stream().mapToInt(rows::placeOf).toArray();
        this.keyFields = keyColumns.stream().map(schema::field).toList();
        this.keyPlaces = keyColumns.stream().mapToInt(rows::placeOf).toArray();
        this.added = new LookupKeys(keyFields);
        this.probes = new Probes(1);
        this.matches = new Matches(1);
    }

    @Override
    public Lookup add(long value) {
        added.add(value);
        return this;
    }

    @Override
    public Lookup add(double value) {
        added.add(value);
        return this;
    }

    @Override
    public Lookup add(@Nullable CharSequence value) {
        if (value == null) {
            return add((Object) null);
        }
        added.add(value);
        return this;
    }

    @Override
    public Lookup add(@Nullable Object value) {
        added.add(value);
        return this;
    }

    @Override
    public Batch find() {
        int count = added.count();
        if (!finding.compareAndSet(false, true)) {
            throw new IllegalStateException("a lookup is in use by another thread; make one for each");
        }
        try {
            matches.batch.expire();
            matches.count = 0;
            probes = count <= probes.keys.capacity ? probes : new Probes(2 * count);
            return findHoldingTable(count);
        } finally {
            added.clear();
            finding.setRelease(false);
            Reference.reachabilityFence(table);
        }
    }

    @Override
    public int keyOf(int row) {
        return matches.keys[Objects.checkIndex(row, matches.count)];
    }

    private Batch findHoldingTable(int count) {
        if (!stripe.lifetime.enter()) {
            throw PreparedSource.closed();
        }
        ScratchBuffer buffer = probes.hasBytes ? stripe.takeBuffer() : null;
        try {
            probes.keys.size = count;
            added.moveTo(probes.keys, buffer);
            long[] words = probes.encode();
            rows.index().find(words, count, probes.state);
            collect(words);
            if (!format.isExact() || probes.keys.vectors[0].hasNulls) {
                matches.keepEqual(probes.keys);
            }
            matches.sortByKey(count);
            return matches.toBatch();
        } finally {
            if (buffer != null) {
                stripe.giveBack(buffer);
            }
            stripe.lifetime.leave();
        }
    }

    private void collect(long[] words) {
        ProbeState state = probes.state;
        while (state.hasCandidates()) {
            int found = state.nextCandidates();
            if (matches.count + found > matches.keys.length) {
                matches = matches.grownFor(matches.count + found);
            }
            for (int i = 0; i < found; i++) {
                int key = state.isOneToOne() ? i : state.rows[i];
                matches.set(matches.count + i, key, words[key], state.values[i]);
            }
            matches.count += found;
        }
    }

    private List<PhysicalType> keyShapes() {
        return keyFields.stream().map(field -> PhysicalType.of(field.type())).toList();
    }

    /** Long decimals and floats are compared through casts that change none of their lanes. */
    private static int columnOf(Expr key) {
        Expr plain = key instanceof Expr.Call call
                        && call.operator() == Operator.CAST
                        && (call.type().equals(Type.NUMBER)
                                ? call.operands().getFirst().type().physicalType() == PhysicalType.WIDE
                                : call.type().data().equals(DataType.DOUBLE)
                                        && call.operands().getFirst().type().is(Type.Family.REAL))
                ? call.operands().getFirst()
                : key;
        if (!(plain instanceof Expr.Input column)) {
            throw new InvalidJoinException(
                    "a lookup needs a table whose keys are columns; select the key as one, and prepare that");
        }
        return column.column();
    }

    private static int columnOf(Schema schema, String name) {
        try {
            return ColumnNames.indexIn(schema, name);
        } catch (IllegalArgumentException unknown) {
            throw new InvalidJoinException(String.valueOf(unknown.getMessage()));
        }
    }

    /** The arrays with an element for each key. */
    private final class Probes {
        final Chunk keys;
        final ProbeState state;
        final boolean hasBytes = format.parts().contains(KeyFormat.Part.BYTES);
        private final KeyEncoder encoder;
        private final Vector[] encoded;

        Probes(int capacity) {
            this.keys = Chunk.of(keyShapes(), capacity);
            this.state = new ProbeState(capacity);
            this.encoder = new KeyEncoder(format, capacity);
            this.encoded = keys.vectors.clone();
            for (int part = 0; part < encoded.length; part++) {
                if (encoded[part].physicalType == PhysicalType.WIDE) {
                    // A number is a long decimal's two lanes, and its scale.
                    encoded[part] = new Vector(PhysicalType.NUMBER, capacity);
                    System.arraycopy(keys.vectors[part].lanes, 0, encoded[part].lanes, 0, 2);
                    Arrays.fill(
                            encoded[part].lanes[2], keyFields.get(part).type().scale());
                }
            }
        }

        long[] encode() {
            return encoder.encode(encoded, keys.size);
        }
    }

    /** The arrays with an element for each row that was found. */
    private final class Matches {
        final int[] keys;
        final HeapBatch batch;
        int count;
        private final long[] words;
        private final long[] values;
        private final Chunk storedKeys;
        private final Chunk columns;
        private int[] starts = {};
        private @Nullable Matches sorted;

        Matches(int capacity) {
            this.keys = new int[capacity];
            this.words = new long[capacity];
            this.values = new long[capacity];
            this.storedKeys = Chunk.of(keyShapes(), capacity);
            this.columns = Chunk.of(PhysicalType.of(result), capacity);
            this.batch = new HeapBatch(result, capacity, Vector.MAX_VALUE_BYTES, null);
        }

        void set(int match, int key, long word, long value) {
            keys[match] = key;
            words[match] = word;
            values[match] = value;
        }

        Matches grownFor(int wanted) {
            if (wanted > MAX_ROWS) {
                throw tooLarge(Messages.count(MAX_ROWS, "row"));
            }
            Matches larger = new Matches(Math.min(2 * wanted, MAX_ROWS));
            larger.copy(this, count);
            return larger;
        }

        void keepEqual(Chunk sought) {
            for (int part = 0; part < keyPlaces.length; part++) {
                Vector stored = storedKeys.vectors[part];
                rows.readMatches(keyPlaces[part], words, values, count, stored);
                boolean real = format.parts().get(part) == KeyFormat.Part.REAL;
                int kept = 0;
                for (int match = 0; match < count; match++) {
                    if (areEqual(sought.vectors[part], keys[match], stored, match, real)) {
                        set(kept++, keys[match], words[match], values[match]);
                    }
                }
                count = kept;
            }
        }

        /** Duplicates are found one from each key in turn. A counting sort puts them side by side. */
        void sortByKey(int keyCount) {
            int ordered = 1;
            while (ordered < count && keys[ordered - 1] <= keys[ordered]) {
                ordered++;
            }
            if (ordered >= count) {
                return;
            }
            starts = starts.length > keyCount ? starts : new int[2 * keyCount];
            sorted = sorted != null ? sorted : new Matches(keys.length);
            Arrays.fill(starts, 0, keyCount + 1, 0);
            for (int match = 0; match < count; match++) {
                starts[keys[match] + 1]++;
            }
            for (int key = 0; key < keyCount; key++) {
                starts[key + 1] += starts[key];
            }
            for (int match = 0; match < count; match++) {
                sorted.set(starts[keys[match]]++, keys[match], words[match], values[match]);
            }
            copy(sorted, count);
        }

        Batch toBatch() {
            for (int column = 0; column < resultPlaces.length; column++) {
                rows.readMatches(resultPlaces[column], words, values, count, columns.vectors[column]);
            }
            columns.size = count;
            if (batch.fill(columns, 0) < count) {
                throw tooLarge(Messages.bytes(Vector.MAX_VALUE_BYTES));
            }
            return batch;
        }

        private void copy(Matches other, int matchCount) {
            System.arraycopy(other.keys, 0, keys, 0, matchCount);
            System.arraycopy(other.words, 0, words, 0, matchCount);
            System.arraycopy(other.values, 0, values, 0, matchCount);
            count = matchCount;
        }

        private static boolean areEqual(Vector sought, int key, Vector stored, int match, boolean real) {
            long one = sought.values()[key];
            long other = stored.values()[match];
            if (sought.isNull(key) || (sought.lanes.length > 1 && sought.lanes[1][key] != stored.lanes[1][match])) {
                return false;
            }
            return sought.physicalType == PhysicalType.BYTES
                    ? Raw.equal(one, other, sought.lengths()[key])
                    : real ? KeyEncoder.wordOfReal(one) == KeyEncoder.wordOfReal(other) : one == other;
        }

        private static MemoryLimitException tooLarge(String limit) {
            return new MemoryLimitException(
                    "a lookup's result is over the limit of " + limit + "; look up fewer keys, or use a join");
        }
    }
}
