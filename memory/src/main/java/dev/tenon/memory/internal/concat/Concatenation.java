package dev.tenon.memory.internal.concat;

import static java.util.Objects.requireNonNull;

import dev.tenon.memory.DataType;
import dev.tenon.memory.Field;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Source;
import dev.tenon.memory.internal.Words;
import dev.tenon.memory.internal.flow.Blocks;
import dev.tenon.memory.internal.flow.Scan;
import dev.tenon.memory.internal.flow.ScanRequest;
import dev.tenon.memory.internal.flow.Scannable;
import dev.tenon.memory.internal.text.Notation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of several sources with the same columns. Immutable. */
public final class Concatenation implements Scannable {
    /** A sample keeps every part open. */
    private static final int MOST_SAMPLED_PARTS = 512;

    private final List<Part> parts = new ArrayList<>();
    private final Schema schema;
    private final Part largest;

    private Concatenation(List<Scannable> sources) {
        Scannable first = sources.getFirst();
        sources.forEach(source -> parts.add(Part.of(source, first)));
        List<Field> fields = new ArrayList<>();
        for (Field field : first.schema().fields()) {
            int column = fields.size();
            boolean nullable =
                    parts.stream().anyMatch(part -> part.field(column).nullable());
            DataType type =
                    parts.stream().map(part -> part.field(column).type()).reduce(field.type(), Notation::merged);
            fields.add(new Field(field.name(), type, nullable));
        }
        this.schema = new Schema(fields);
        this.largest = parts.stream().max(Comparator.comparingLong(Part::rows)).orElseThrow();
    }

    public static Source of(List<? extends Source> sources) {
        if (sources.isEmpty()) {
            throw new InvalidJoinException("there is nothing to concatenate; give at least one source");
        }
        List<Scannable> scannable = new ArrayList<>();
        for (Source source : sources) {
            if (!(requireNonNull(source, "source") instanceof Scannable own)) {
                throw new InvalidJoinException("only files and tables can be concatenated; load the others first");
            }
            scannable.add(own);
        }
        return sources.size() == 1 ? sources.getFirst() : new Concatenation(scannable);
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public String name() {
        return parts.getFirst().source().name() + " and " + Words.count(parts.size() - 1, "other");
    }

    @Override
    public long estimatedRows() {
        return parts.stream().anyMatch(part -> part.rows() < 0)
                ? -1
                : parts.stream().mapToLong(Part::rows).sum();
    }

    @Override
    public long estimatedValueBytes(int column) {
        return largest.source().estimatedValueBytes(largest.places().get(column));
    }

    @Override
    public boolean isRepeatable() {
        return parts.stream().allMatch(part -> part.source().isRepeatable());
    }

    @Override
    public void requireReadable(int column) {
        if (column >= 0) {
            parts.forEach(part -> part.source().requireReadable(part.places().get(column)));
        }
    }

    @Override
    public long readerBytes(List<Integer> columns) {
        return largest.source().readerBytes(largest.translate(columns));
    }

    @Override
    public boolean isConfined() {
        return parts.stream().anyMatch(part -> part.source().isConfined());
    }

    @Override
    public Scan open(ScanRequest request) {
        return new Relay(
                request,
                parts.stream()
                        .map(part ->
                                new Relay.Leg(part.rows(), own -> part.source().open(part.translate(own))))
                        .toList());
    }

    @Override
    public boolean canBeCut() {
        return parts.size() <= MOST_SAMPLED_PARTS
                && parts.stream().allMatch(part -> part.source().canBeCut());
    }

    @Override
    public @Nullable Blocks cut(ScanRequest request) {
        return canBeCut() ? new JoinedBlocks(parts, request) : null;
    }

    @Override
    public @Nullable Scan openSample(ScanRequest request) {
        return largest.source().openSample(largest.translate(request));
    }
}
