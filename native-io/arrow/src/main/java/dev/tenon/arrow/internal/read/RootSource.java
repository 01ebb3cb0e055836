package dev.tenon.arrow.internal.read;

import static java.util.Objects.requireNonNull;

import dev.tenon.arrow.internal.ArrowMemory;
import dev.tenon.io.internal.Malformed;
import dev.tenon.io.internal.OwningScan;
import dev.tenon.memory.DataException;
import dev.tenon.memory.internal.scan.BlockOptions;
import dev.tenon.memory.internal.scan.BlockPermutation;
import dev.tenon.memory.internal.scan.SampleBlocks;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.table.SlicedTable;
import java.util.function.Supplier;
import org.agrona.CloseHelper;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.dictionary.DictionaryProvider;
import org.jspecify.annotations.Nullable;

/** A caller's root. Each scan takes its own hold on the buffers, so closing the root meanwhile is safe. */
public final class RootSource extends ArrowSource {
    private final VectorSchemaRoot root;
    private final DictionaryProvider dictionaries;

    public RootSource(VectorSchemaRoot root, DictionaryProvider dictionaries) {
        super(Vectors.header("an Arrow root", root, dictionaries));
        this.root = root;
        this.dictionaries = dictionaries;
    }

    @Override
    public long estimatedRows() {
        return root.getRowCount();
    }

    /** Workers read a whole table side by side. If its conversions would crowd the join, they take turns at slices. */
    @Override
    public Scan open(ScanRequest request) {
        Held held = new Held(request);
        return OwningScan.open(
                held,
                () -> held.rowsThatFit() == held.batch.rows()
                        ? held.table(held.batch.rows()).open(held.projection.translate(request))
                        : BatchScan.open(header, request, 1, (_, _) -> held.asReader()));
    }

    @Override
    public Scan openSample(ScanRequest request) {
        Held held = new Held(request);
        return OwningScan.open(
                held, () -> held.table(held.rowsThatFit()).openSample(held.projection.translate(request)));
    }

    @Override
    public boolean canBeCut() {
        return true;
    }

    @Override
    public SampleBlocks cut(ScanRequest request, BlockOptions options) {
        Held held = new Held(request);
        try {
            SampleBlocks blocks = held.table(held.batch.rows()).cut(request, options);
            return new SampleBlocks() {
                @Override
                public long count() {
                    return blocks.count();
                }

                @Override
                public Scan open(ScanRequest round, BlockPermutation permutation) {
                    return blocks.open(held.projection.translate(round), permutation);
                }

                @Override
                public void close() {
                    held.close();
                }
            };
        } catch (RuntimeException | Error failed) {
            held.close();
            throw failed;
        }
    }

    private DataException inconsistent(Malformed problem) {
        return new DataException(
                name() + " is inconsistent: " + problem.getMessage()
                        + "; keep it open, with its row count set, until the join starts",
                problem);
    }

    private final class Held implements AutoCloseable {
        private final ArrowMemory memory;
        private final long conversionBytes;
        final Projection projection;
        final Batch batch;

        /** Null once a reader has taken them over. */
        private @Nullable HeldBuffers buffers;

        Held(ScanRequest request) {
            this.memory = new ArrowMemory(request.memory());
            this.conversionBytes = Math.max(request.joinBytes() / 8, request.bufferBytes());
            this.projection = new Projection(header, request.columns(), memory);
            HeldBuffers hold = new HeldBuffers(memory);
            this.buffers = hold;
            try {
                this.batch = explained(() -> Vectors.batch(root, dictionaries, projection.columns(), hold));
            } catch (RuntimeException | Error failed) {
                CloseHelper.closeAll(projection, hold, memory);
                throw failed;
            }
        }

        int rowsThatFit() {
            return explained(() -> projection.endWithin(batch, 0, batch.rows(), conversionBytes));
        }

        SlicedTable table(int rows) {
            return explained(() -> projection.slice(batch, 0, rows));
        }

        /** The reader frees the buffers, since its last call may outlast the scan. */
        BatchReader asReader() {
            HeldBuffers taken = requireNonNull(buffers);
            buffers = null;
            return new BatchReader() {
                @Override
                public Batch next() {
                    return batch;
                }

                @Override
                public DataException explain(Malformed problem) {
                    return inconsistent(problem);
                }

                @Override
                public void close() {
                    taken.close();
                }
            };
        }

        @Override
        public void close() {
            CloseHelper.closeAll(projection, buffers, memory);
        }

        private <T> T explained(Supplier<T> read) {
            try {
                return read.get();
            } catch (Malformed problem) {
                throw inconsistent(problem);
            }
        }
    }
}
