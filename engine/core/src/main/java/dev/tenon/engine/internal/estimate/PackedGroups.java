package dev.tenon.engine.internal.estimate;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.Snapshot;
import dev.tenon.memory.DataType;
import dev.tenon.memory.TenonException;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Values;
import dev.tenon.memory.internal.vector.Vector;
import dev.tenon.spill.internal.SpillSpace;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The groups of an exact snapshot. They are kept as bytes and boxed a block at a time, so that millions need little heap.
 * One writer adds them, in order, before anyone reads them; reading is thread-safe.
 *
 * <pre>
 * a block, for each column in turn:   | a null flag for each row | each lane | the bytes of its strings |
 * </pre>
 */
public final class PackedGroups extends AbstractList<Snapshot.Group> implements Output.Writer, RandomAccess {
    private record Block(int first, List<Snapshot.Group> groups) {}

    private final List<DataType> types;
    private final int keys;
    private final List<Boolean> spellsNumbers;
    private final ByteBlocks blocks;
    private int[] firstGroups = new int[16];
    private int blockCount;
    private int size;
    private volatile Block latest = new Block(0, List.of());

    /**
     * Takes batches of the listed keys and values, and last the count of each group's rows.
     *
     * @param spellsNumbers for each value, whether a cell there is a number
     */
    public PackedGroups(Listing listing, List<Boolean> spellsNumbers, SpillSpace space) {
        this.types = Stream.concat(
                        Stream.concat(listing.keys().stream(), listing.values().stream())
                                .map(column -> column.value().type().data()),
                        Stream.of(DataType.INT64))
                .toList();
        this.keys = listing.keys().size();
        this.spellsNumbers = spellsNumbers;
        this.blocks = new ByteBlocks(space);
    }

    @Override
    public void write(Chunk chunk) {
        if (chunk.size > Integer.MAX_VALUE - size) {
            throw new TenonException("a snapshot holds at most " + Messages.count(Integer.MAX_VALUE, "group")
                    + "; write the groups to a file");
        }
        blocks.add(pack(chunk));
        firstGroups = blockCount < firstGroups.length ? firstGroups : Arrays.copyOf(firstGroups, 2 * blockCount);
        firstGroups[blockCount++] = size;
        size += chunk.size;
    }

    /** Frees the groups of a run that has failed or was stopped. */
    public void discard() {
        blocks.discard();
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public Snapshot.Group get(int index) {
        Objects.checkIndex(index, size);
        Block block = latest;
        if (index < block.first || index >= block.first + block.groups.size()) {
            int found = Arrays.binarySearch(firstGroups, 0, blockCount, index);
            block = unpack(found >= 0 ? found : -found - 2);
            latest = block;
        }
        return block.groups.get(index - block.first);
    }

    private static byte[] pack(Chunk chunk) {
        long bytes = 0;
        for (Vector vector : chunk.vectors) {
            bytes += (1L + (long) Long.BYTES * vector.lanes.length) * chunk.size;
            bytes += vector.physicalType == PhysicalType.BYTES
                    ? Arrays.stream(vector.lengths(), 0, chunk.size).sum()
                    : 0;
        }
        ByteBuffer block = ByteBuffer.allocate(Math.toIntExact(bytes)).order(ByteOrder.nativeOrder());
        for (Vector vector : chunk.vectors) {
            for (int row = 0; row < chunk.size; row++) {
                block.put((byte) (vector.isNull(row) ? 1 : 0));
            }
            for (long[] lane : vector.lanes) {
                block.asLongBuffer().put(lane, 0, chunk.size);
                block.position(block.position() + Long.BYTES * chunk.size);
            }
            for (int row = 0; vector.physicalType == PhysicalType.BYTES && row < chunk.size; row++) {
                block.put(Raw.toArray(vector.values()[row], vector.lengths()[row]));
            }
        }
        return block.array();
    }

    private Block unpack(int number) {
        int first = firstGroups[number];
        int count = (number + 1 < blockCount ? firstGroups[number + 1] : size) - first;
        ByteBuffer block = ByteBuffer.wrap(blocks.get(number)).order(ByteOrder.nativeOrder());
        List<List<@Nullable Object>> columns =
                types.stream().map(type -> unpack(block, type, count)).toList();
        List<Snapshot.Group> groups = new ArrayList<>(count);
        for (int row = 0; row < count; row++) {
            List<@Nullable Object> key = new ArrayList<>(keys);
            List<EstimatedValue> values = new ArrayList<>(spellsNumbers.size());
            for (int column = 0; column < keys; column++) {
                key.add(columns.get(column).get(row));
            }
            for (boolean isNumber : spellsNumbers) {
                Object value = columns.get(keys + values.size()).get(row);
                values.add(new EstimatedValue.Exact(value instanceof String cell && isNumber ? asNumber(cell) : value));
            }
            groups.add(new DefaultSnapshot.Row(
                    Collections.unmodifiableList(key),
                    (Long) requireNonNull(columns.getLast().get(row)),
                    values));
        }
        return new Block(first, groups);
    }

    private static List<@Nullable Object> unpack(ByteBuffer block, DataType type, int count) {
        PhysicalType physical = PhysicalType.of(type);
        int nulls = block.position();
        int firstLane = nulls + count;
        int lastLane = firstLane + (physical.lanes - 1) * Long.BYTES * count;
        block.position(lastLane + Long.BYTES * count);
        List<@Nullable Object> values = new ArrayList<>(count);
        for (int row = 0; row < count; row++) {
            long last = block.getLong(lastLane + Long.BYTES * row);
            Object value;
            if (physical == PhysicalType.BYTES) {
                byte[] bytes = new byte[(int) last];
                block.get(bytes);
                value = Values.box(type, bytes);
            } else {
                value = Values.box(type, block.getLong(firstLane + Long.BYTES * row), last);
            }
            values.add(block.get(nulls + row) == 0 ? value : null);
        }
        return values;
    }

    /** Returns a cell as a number, if it is one. */
    static Object asNumber(String cell) {
        try {
            return new BigDecimal(cell);
        } catch (NumberFormatException _) {
            return cell;
        }
    }
}
