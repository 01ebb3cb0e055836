package dev.tenon.engine.internal.stored;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.tenon.memory.Column;
import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import dev.tenon.memory.internal.table.ColumnReader;
import dev.tenon.memory.internal.table.JavaType;
import dev.tenon.memory.internal.text.Messages;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.lang.foreign.MemorySegment;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The keys that a program has added to a lookup, on the heap. A string's address is its position in one array. */
final class LookupKeys {
    private final List<Field> fields;
    private final List<PhysicalType> shapes;
    private Chunk keys;
    private byte[] bytes = new byte[0];
    private int usedBytes;

    /** The column that the next value belongs to. */
    private int part;

    LookupKeys(List<Field> fields) {
        this.fields = fields;
        this.shapes =
                fields.stream().map(field -> PhysicalType.of(field.type())).toList();
        this.keys = Chunk.of(shapes, 1);
    }

    void add(long value) {
        switch (type().kind()) {
            case INT8, INT16, INT32, INT64 -> put(value, 0);
            case DECIMAL, DECIMAL256 -> addBoxed(BigDecimal.valueOf(value));
            case FLOAT, DOUBLE -> add((double) value);
            default -> throw misfit(value);
        }
    }

    void add(double value) {
        if (type().kind() != DataType.Kind.DOUBLE && type().kind() != DataType.Kind.FLOAT) {
            throw misfit(value);
        }
        put(Double.doubleToRawLongBits(type().kind() == DataType.Kind.FLOAT ? (double) (float) value : value), 0);
    }

    void add(CharSequence text) {
        if (type().kind() != DataType.Kind.STRING && type().kind() != DataType.Kind.CELL) {
            addBoxed(text.toString());
            return;
        }
        int start = reserve(3L * text.length());
        int end = encode(text, bytes, start);
        if (end < 0) {
            putNull();
        } else {
            usedBytes = end;
            put(start, end - start);
        }
    }

    void add(@Nullable Object value) {
        Object boxed = value == null ? null : JavaType.box(value);
        switch (boxed) {
            case null -> putNull();
            case Long _, Integer _, Short _, Byte _ -> add(((Number) boxed).longValue());
            case Double _, Float _ -> add(((Number) boxed).doubleValue());
            case CharSequence text -> add(text);
            default -> addBoxed(boxed);
        }
    }

    /** Returns how many keys there are. */
    int count() {
        if (part != 0) {
            int given = part;
            clear();
            throw new IllegalArgumentException("the last key has " + given + " of its " + fields.size()
                    + " values; add one for each column of the key");
        }
        return keys.size;
    }

    /** Copies the keys, with their strings in the buffer. It trusts no position, since a program may be adding on another thread. */
    void moveTo(Chunk target, @Nullable ScratchBuffer buffer) {
        int size = usedBytes;
        // A word can be read after a string.
        long start = buffer == null ? 0 : buffer.atLeast((long) size + Long.BYTES);
        if (buffer != null) {
            MemorySegment.copy(bytes, 0, Raw.covering(start, size), JAVA_BYTE, start, size);
        }
        for (int column = 0; column < target.vectors.length; column++) {
            Vector vector = target.vectors[column];
            vector.copy(keys.vectors[column], 0, target.size);
            for (int key = 0; vector.physicalType == PhysicalType.BYTES && key < target.size; key++) {
                vector.values()[key] =
                        start + Objects.checkFromIndexSize(vector.values()[key], vector.lengths()[key], size);
            }
        }
    }

    void clear() {
        keys.size = 0;
        usedBytes = 0;
        part = 0;
        for (Vector vector : keys.vectors) {
            vector.hasNulls = false;
        }
    }

    private DataType type() {
        return fields.get(part).type();
    }

    private void addBoxed(Object boxed) {
        Column column;
        try {
            column = Column.ofValues(type(), List.of(boxed));
        } catch (IllegalArgumentException unfit) {
            boolean ofItsClass = switch (type().kind()) {
                case DECIMAL, DECIMAL256 -> boxed instanceof BigDecimal;
                case DATE -> boxed instanceof LocalDate;
                case TIME -> boxed instanceof LocalTime;
                case TIMESTAMP -> boxed instanceof Instant;
                default -> false;
            };
            if (!ofItsClass) {
                throw misfit(boxed);
            }
            // It has more digits than any key.
            putNull();
            return;
        }
        if (type().bitWidth() == 0) {
            MemorySegment value = ColumnReader.bytes(column, 0);
            int start = reserve(value.byteSize());
            MemorySegment.copy(value, JAVA_BYTE, 0, bytes, start, (int) value.byteSize());
            usedBytes += (int) value.byteSize();
            put(start, value.byteSize());
        } else {
            put(ColumnReader.lane(column, 0, 0), ColumnReader.lane(column, 0, shapes.get(part).lanes - 1));
        }
    }

    private void put(long first, long second) {
        Vector vector = vector();
        vector.lanes[vector.lanes.length - 1][keys.size] = second;
        vector.values()[keys.size] = first;
        moveOn();
    }

    private void putNull() {
        vector().setNull(keys.size);
        moveOn();
    }

    private Vector vector() {
        if (keys.size == keys.capacity) {
            Chunk larger = Chunk.of(shapes, Math.multiplyExact(keys.capacity, 2));
            for (int column = 0; column < shapes.size(); column++) {
                larger.vectors[column].copy(keys.vectors[column], 0, keys.size);
            }
            larger.size = keys.size;
            keys = larger;
        }
        return keys.vectors[part];
    }

    private void moveOn() {
        if (++part == keys.vectors.length) {
            part = 0;
            keys.size++;
        }
    }

    private int reserve(long more) {
        if (usedBytes + more > Vector.MAX_VALUE_BYTES) {
            clear();
            throw new IllegalArgumentException("the keys of one lookup are over the limit of 1 GiB; use a join");
        }
        if (usedBytes + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, (int) Math.min(2 * (usedBytes + more), Vector.MAX_VALUE_BYTES));
        }
        return usedBytes;
    }

    /** Writes UTF-8, without the garbage of {@link String#getBytes}. Returns its end, or -1 for half a surrogate pair, which no key holds. */
    private static int encode(CharSequence text, byte[] target, int start) {
        int end = start;
        for (int at = 0; at < text.length(); at++) {
            int point = Character.codePointAt(text, at);
            if (point < 0x80) {
                target[end++] = (byte) point;
                continue;
            }
            if (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE) {
                return -1;
            }
            int following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
            target[end++] = (byte) (0xFF80 >> following | point >> (6 * following));
            for (int shift = 6 * (following - 1); shift >= 0; shift -= 6) {
                target[end++] = (byte) (0x80 | (point >> shift & 0x3F));
            }
            at += Character.charCount(point) - 1;
        }
        return end;
    }

    private IllegalArgumentException misfit(Object value) {
        Field field = fields.get(part);
        clear();
        return new IllegalArgumentException("the key " + Messages.quote(field.name()) + " is " + field.type()
                + ", and cannot be compared with the " + value.getClass().getSimpleName() + " "
                + Messages.quote(value.toString()) + "; convert the value");
    }
}
