package dev.tenon.engine.internal.estimate;

import dev.tenon.engine.internal.expr.Type;
import dev.tenon.memory.DataException;
import dev.tenon.memory.Field;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.internal.scan.BlockPermutation;
import dev.tenon.memory.internal.scan.ForwardingSource;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import dev.tenon.memory.internal.vector.Vector;
import java.io.Reader;
import java.util.List;

/** Rows that a host has sampled. Its source's last column is delivered as their {@link ScanRequest#SAMPLE_GROUP}. */
public record GroupedSample(Scannable source) implements ForwardingSource {
    public GroupedSample {
        List<Field> fields = source.schema().fields();
        if (fields.size() < 2 || !Type.of(fields.getLast().type()).is(Type.Family.INTEGER)) {
            throw new InvalidJoinException("the sampled input lacks its groups; add them as a last column of integers");
        }
    }

    @Override
    public Schema schema() {
        return new Schema(source.schema().fields().subList(0, groupColumn()));
    }

    @Override
    public Scan open(ScanRequest request) {
        int place = request.columns().indexOf(ScanRequest.SAMPLE_GROUP);
        Scan scan = source.open(request.withColumns(request.columns().stream()
                .map(column -> column == ScanRequest.SAMPLE_GROUP ? groupColumn() : column)
                .toList()));
        return place < 0
                ? scan
                : new Scan() {
                    @Override
                    public Reader reader(int worker) {
                        return new CheckingReader(scan.reader(worker), place);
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

    private int groupColumn() {
        return source.schema().size() - 1;
    }

    /** A group is used as an index into unchecked memory. */
    private record CheckingReader(Scan.Reader reader, int place) implements Scan.Reader {
        @Override
        public Step read(Chunk into) {
            Step step = reader.read(into);
            Vector groups = into.vectors[place];
            for (int row = 0; step == Step.WORKED && row < into.size; row++) {
                if (groups.isNull(row) || Long.compareUnsigned(groups.values()[row], BlockPermutation.GROUPS) >= 0) {
                    throw new DataException("the last column of " + locate(row)
                            + " is no group; give each row the one that the round named for its block");
                }
            }
            return step;
        }

        @Override
        public String locate(int row) {
            return reader.locate(row);
        }
    }
}
