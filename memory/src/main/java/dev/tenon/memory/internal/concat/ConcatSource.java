package dev.tenon.memory.internal.concat;

import static java.util.Objects.requireNonNull;

import dev.tenon.memory.DataException;
import dev.tenon.memory.InvalidJoinException;
import dev.tenon.memory.Schema;
import dev.tenon.memory.Source;
import dev.tenon.memory.internal.scan.BlockOptions;
import dev.tenon.memory.internal.scan.SampleBlocks;
import dev.tenon.memory.internal.scan.Scan;
import dev.tenon.memory.internal.scan.ScanRequest;
import dev.tenon.memory.internal.scan.Scannable;
import dev.tenon.memory.internal.text.Messages;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows of several sources whose columns are matched by name. Immutable. */
public final class ConcatSource implements Scannable {
    /** A sample keeps every part open. */
    private static final int MAX_SAMPLED_PARTS = 512;

    private final List<ConcatPart> parts;
    private final Schema schema;
    private final Map<Integer, String> conflicts;
    private final ConcatPart largest;

    private ConcatSource(UnionSchema union) {
        this.parts = union.parts();
        this.schema = union.schema();
        this.conflicts = union.conflicts();
        this.largest =
                parts.stream().max(Comparator.comparingLong(ConcatPart::rows)).orElseThrow();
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
        return sources.size() == 1 ? sources.getFirst() : new ConcatSource(UnionSchema.of(scannable));
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public String name() {
        return parts.getFirst().source().name() + " and " + Messages.count(parts.size() - 1, "other");
    }

    @Override
    public List<String> format() {
        return Stream.concat(
                        Stream.of(Messages.count(partCount(), "file")),
                        parts.stream()
                                .flatMap(part -> part.source().format().stream().limit(1))
                                .distinct())
                .toList();
    }

    @Override
    public long estimatedRows() {
        return parts.stream().anyMatch(part -> part.rows() < 0)
                ? -1
                : parts.stream().mapToLong(ConcatPart::rows).sum();
    }

    @Override
    public long estimatedValueBytes(int column) {
        return largest.supplies(column, schema)
                ? largest.source().estimatedValueBytes(largest.places().get(column))
                : Scannable.super.estimatedValueBytes(column);
    }

    @Override
    public long partCount() {
        return parts.stream().mapToLong(part -> part.source().partCount()).sum();
    }

    @Override
    public boolean isRepeatable() {
        return parts.stream().allMatch(part -> part.source().isRepeatable());
    }

    @Override
    public void requireReadable(int column) {
        for (ConcatPart part : parts) {
            if (column >= 0 && part.has(column)) {
                part.source().requireReadable(part.places().get(column));
            }
        }
        String conflict = conflicts.get(column);
        if (conflict != null) {
            throw new DataException(conflict);
        }
    }

    @Override
    public long readerBytes(List<Integer> columns) {
        return largest.source().readerBytes(largest.translate(columns, schema));
    }

    @Override
    public boolean isConfined() {
        return parts.stream().anyMatch(part -> part.source().isConfined());
    }

    @Override
    public Scan open(ScanRequest request) {
        check(request);
        return new ConcatScan(
                request,
                parts.stream()
                        .map(part -> new ConcatScan.PartScan(
                                part.rows(),
                                part.source().partCount(),
                                own -> part.adapt(part.source().open(part.translate(own, schema)), own, schema)))
                        .toList());
    }

    @Override
    public boolean canBeCut() {
        return parts.size() <= MAX_SAMPLED_PARTS
                && parts.stream().allMatch(part -> part.source().canBeCut());
    }

    @Override
    public @Nullable SampleBlocks cut(ScanRequest request, BlockOptions options) {
        check(request);
        return canBeCut() ? new ConcatBlocks(parts, schema, request, options) : null;
    }

    @Override
    public @Nullable Scan openSample(ScanRequest request) {
        request.columns().forEach(this::requireReadable);
        Scan sample = largest.source().openSample(largest.translate(request, schema));
        return sample == null ? null : largest.adapt(sample, request, schema);
    }

    /** A column that some parts lack may as well be misspelt in them, so the first such is pointed out. */
    private void check(ScanRequest request) {
        request.columns().forEach(this::requireReadable);
        for (int column : request.columns()) {
            List<ConcatPart> lacking = parts.stream()
                    .filter(part -> column >= 0 && !part.has(column))
                    .toList();
            if (!lacking.isEmpty()) {
                request.warnings()
                        .accept("column " + Messages.quote(schema.field(column).name()) + " is missing from "
                                + lacking.getFirst().source().name()
                                + (lacking.size() == 1 ? "" : " and " + Messages.count(lacking.size() - 1, "other"))
                                + ", so it is null there; if it has another name there, rename it");
                return;
            }
        }
    }

    @Override
    public boolean skipsByRange() {
        return largest.source().skipsByRange();
    }
}
