package dev.tenon.engine.internal.operator;

import dev.tenon.engine.internal.context.TaskContext;
import dev.tenon.memory.internal.offheap.ByteBuilder;
import dev.tenon.memory.internal.offheap.Raw;
import dev.tenon.memory.internal.offheap.ScratchBuffer;
import dev.tenon.memory.internal.scan.Output;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.PhysicalType;
import dev.tenon.memory.internal.vector.Vector;
import java.util.List;
import java.util.function.IntFunction;

/** Rows that wait for their turn in a {@link MorselSequencer}. Any worker fills it, worker 0 passes it on, and it is used again. */
sealed interface WaitingBatch {
    String CONSUMER = "rows that wait for their turn";

    /** Takes a worker's rows, and returns how much memory it holds. */
    long fill(int worker, Chunk rows);

    void passOn();

    /** As the bytes of the result, so that formatting them is not left to one worker. */
    final class Formatted implements WaitingBatch {
        private final Output.Splicer splicer;
        private final IntFunction<Output.Writer> writers;
        private final ByteBuilder bytes;

        Formatted(TaskContext task, Output.Splicer splicer, IntFunction<Output.Writer> writers) {
            this.splicer = splicer;
            this.writers = writers;
            this.bytes = new ByteBuilder(task.memory(), CONSUMER);
        }

        @Override
        public long fill(int worker, Chunk rows) {
            bytes.truncate(0);
            splicer.divert(worker, bytes);
            writers.apply(worker).write(rows);
            splicer.divert(worker, null);
            return bytes.capacity();
        }

        @Override
        public void passOn() {
            splicer.append(bytes);
        }
    }

    /** As a copy of the vectors and their strings. */
    final class Copied implements WaitingBatch {
        private final List<PhysicalType> columns;
        private final IntFunction<Output.Writer> writers;
        private final Chunk copy;
        private final ScratchBuffer strings;

        Copied(TaskContext task, List<PhysicalType> columns, IntFunction<Output.Writer> writers) {
            this.columns = columns;
            this.writers = writers;
            this.copy = task.chunk(columns);
            this.strings = new ScratchBuffer(task.memory(), CONSUMER);
        }

        @Override
        public long fill(int worker, Chunk rows) {
            copy.size = rows.size;
            long stringBytes = 0;
            for (int column = 0; column < copy.vectors.length; column++) {
                Vector vector = copy.vectors[column];
                vector.copy(rows.vectors[column], 0, copy.size);
                for (int row = 0; vector.physicalType == PhysicalType.BYTES && row < copy.size; row++) {
                    stringBytes += vector.lengths()[row];
                }
            }

            long end = columns.contains(PhysicalType.BYTES) ? strings.atLeast(stringBytes + Long.BYTES) : 0;
            for (Vector vector : copy.vectors) {
                end = vector.physicalType == PhysicalType.BYTES ? move(vector.values(), vector.lengths(), end) : end;
            }
            // Rows without columns take something too.
            return (Vector.bytesPerRow(columns) + 1) * copy.capacity + strings.capacity();
        }

        @Override
        public void passOn() {
            writers.apply(0).write(copy);
        }

        private long move(long[] addresses, long[] lengths, long to) {
            long end = to;
            for (int row = 0; row < copy.size; row++) {
                Raw.copyWords(addresses[row], end, lengths[row]);
                addresses[row] = end;
                end += lengths[row];
            }
            return end;
        }
    }
}
