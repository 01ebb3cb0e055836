package dev.tenon.arrow.internal.read;

import dev.tenon.arrow.internal.ArrowMemory;
import dev.tenon.memory.DataException;
import dev.tenon.memory.internal.flow.Blocks;
import dev.tenon.memory.internal.flow.Draw;
import dev.tenon.memory.internal.flow.Scan;
import dev.tenon.memory.internal.flow.ScanRequest;
import dev.tenon.memory.internal.io.IoFailures;
import dev.tenon.memory.internal.table.SlicedTable;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.dictionary.DictionaryProvider;

/** A caller's root. Each scan takes its own hold on the buffers, so closing the root meanwhile is safe. */
public final class RootSource extends ArrowSource {
    private final VectorSchemaRoot root;
    private final DictionaryProvider dictionaries;

    public RootSource(VectorSchemaRoot root, DictionaryProvider dictionaries) {
        super(Header.of("an Arrow root", root, dictionaries));
        this.root = root;
        this.dictionaries = dictionaries;
    }

    @Override
    public long estimatedRows() {
        return root.getRowCount();
    }

    @Override
    public Scan open(ScanRequest request) {
        Held held = new Held(request);
        return OwningScan.open(held, () -> held.table().open(held.projection.translate(request)));
    }

    @Override
    public Scan openSample(ScanRequest request) {
        Held held = new Held(request);
        return OwningScan.open(held, () -> held.table().openSample(held.projection.translate(request)));
    }

    @Override
    public boolean canBeCut() {
        return true;
    }

    @Override
    public Blocks cut(ScanRequest request) {
        Held held = new Held(request);
        try {
            Blocks blocks = held.table().cut(request);
            return new Blocks() {
                @Override
                public long count() {
                    return blocks.count();
                }

                @Override
                public Scan open(ScanRequest round, Draw draw) {
                    return blocks.open(held.projection.translate(round), draw);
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

    private final class Held implements AutoCloseable {
        private final ArrowMemory memory;
        final Projection projection;

        Held(ScanRequest request) {
            this.memory = new ArrowMemory().chargedTo(request.workspace());
            this.projection = new Projection(header, request.columns(), memory.allocator());
        }

        SlicedTable table() {
            try {
                return projection.of(root, dictionaries);
            } catch (IllegalArgumentException | IndexOutOfBoundsException malformed) {
                throw new DataException(
                        name() + " is inconsistent: " + IoFailures.reason(malformed)
                                + "; keep it open, with its row count set, until the join starts",
                        malformed);
            }
        }

        @Override
        public void close() {
            projection.clear();
            memory.close();
        }
    }
}
