package dev.tenon.memory.internal.vector;

import dev.tenon.memory.internal.offheap.MemoryContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The rows that a worker has in hand, a vector to a column. Only that worker touches it. */
public final class Chunk {
    public final Vector[] vectors;
    public final int capacity;
    public int size;

    /** Whoever fills the chunk may say where the next rows lie. */
    public Upcoming upcoming = new Upcoming();

    /** Makes a chunk of existing vectors, which other chunks may share. */
    public Chunk(Vector[] vectors, int capacity) {
        this.vectors = vectors;
        this.capacity = capacity;
    }

    /** Makes a chunk of new vectors, and charges them to the memory context. */
    public static Chunk allocate(List<PhysicalType> shapes, int capacity, MemoryContext memory) {
        memory.reserve(Vector.bytesPerRow(shapes) * capacity, "the rows in flight");
        return of(shapes, capacity);
    }

    /** Makes a chunk of new vectors that belong to a program, and so are charged to nothing. */
    public static Chunk of(List<PhysicalType> shapes, int capacity) {
        Vector[] vectors = new Vector[shapes.size()];
        Arrays.setAll(vectors, column -> new Vector(shapes.get(column), capacity));
        return new Chunk(vectors, capacity);
    }

    /** Returns an empty chunk that shares all vectors but the one at a place, if there is such a place. */
    public Chunk without(int place) {
        return new Chunk(
                IntStream.range(0, vectors.length)
                        .filter(column -> column != place)
                        .mapToObj(column -> vectors[column])
                        .toArray(Vector[]::new),
                capacity);
    }

    /** Keeps only the listed rows, which ascend. */
    public void retain(int[] rows, int count) {
        assert count == size || ascend(rows, count) : "gathering in place needs ascending rows";
        if (count < size) {
            for (Vector vector : vectors) {
                vector.gather(vector, rows, count);
            }
            size = count;
        }
    }

    /** Returns where the rows from {@code from} on should end, for no column's bytes to go far beyond a bound. */
    public int endWithin(int from, long bytes) {
        int to = size;
        for (Vector vector : vectors) {
            long sum = 0;
            for (int row = from; vector.physicalType == PhysicalType.BYTES && row < to; row++) {
                sum += vector.lengths()[row];
                if (sum >= bytes) {
                    to = row + 1;
                }
            }
        }
        return to;
    }

    private static boolean ascend(int[] rows, int count) {
        for (int i = 1; i < count; i++) {
            if (rows[i] <= rows[i - 1]) {
                return false;
            }
        }
        return true;
    }
}
