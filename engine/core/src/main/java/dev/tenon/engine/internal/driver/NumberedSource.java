package dev.tenon.engine.internal.driver;

import static java.util.Objects.requireNonNull;

import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.scan.ForwardingSource;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import java.io.Reader;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A source that one reader alone reads and counts. Its rows stay in order, and get the same numbers in every scan. */
public record NumberedSource(Scannable source) implements ForwardingSource {
    @Override
    public Schema schema() {
        return source.schema();
    }

    @Override
    public long readerBytes(List<Integer> columns) {
        return source.readerBytes(columns);
    }

    @Override
    public boolean isRepeatable() {
        return source.isRepeatable();
    }

    @Override
    public @Nullable Scan openSample(ScanRequest request) {
        return request.columns().contains(ScanRequest.ROW_NUMBER) ? null : source.openSample(request);
    }

    @Override
    public boolean numbersRows() {
        return true;
    }

    @Override
    public Scan open(ScanRequest request) {
        int numbers = request.columns().indexOf(ScanRequest.ROW_NUMBER);
        Scan scan = source.open(request.withColumns(
                request.columns().stream().filter(column -> column >= 0).toList()));
        AtomicBoolean taken = new AtomicBoolean();
        return new Scan() {
            @Override
            public Reader reader(int worker) {
                return new Counter(taken.getAndSet(true) ? null : scan.reader(worker), numbers);
            }

            @Override
            public double progress() {
                return scan.progress();
            }

            @Override
            public void close() {
                scan.close();
            }
        };
    }

    /** The first to be made has the source's reader, and the others nothing to do. */
    private static final class Counter implements Scan.Reader {
        private final Scan.@Nullable Reader rows;
        private final int numbers;

        private long count;

        Counter(Scan.@Nullable Reader rows, int numbers) {
            this.rows = rows;
            this.numbers = numbers;
        }

        @Override
        public Step read(Chunk into) {
            Chunk own = into.without(numbers);
            Step step = rows == null ? Step.DONE : rows.read(own);
            into.size = own.size;
            for (int row = 0; numbers >= 0 && row < own.size; row++) {
                into.vectors[numbers].hasNulls = false;
                into.vectors[numbers].values()[row] = count++;
            }
            return step;
        }

        @Override
        public String locate(int row) {
            return requireNonNull(rows).locate(row);
        }

        @Override
        public long morsel() {
            return requireNonNull(rows).morsel();
        }
    }
}
