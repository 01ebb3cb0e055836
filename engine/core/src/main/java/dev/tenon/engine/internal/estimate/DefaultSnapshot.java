package dev.tenon.engine.internal.estimate;

import dev.tenon.engine.Estimate;
import dev.tenon.engine.Snapshot;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A snapshot. {@code sample} is what its intervals rest on, if it has any. */
record DefaultSnapshot(
        Duration elapsed,
        SharesRead read,
        SampleSize sample,
        boolean isExact,
        boolean isLast,
        Listing listing,
        List<? extends Group> rows,
        boolean omitsGroups,
        Optional<String> whyNoEstimates,
        Confidence level)
        implements Snapshot {

    record Row(List<@Nullable Object> key, long rows, List<EstimatedValue> own) implements Group {
        @Override
        public List<Estimate> values() {
            return Collections.unmodifiableList(own);
        }
    }

    @Override
    public List<Input> inputs() {
        return read.inputs();
    }

    @Override
    public double leftShareRead() {
        return read.sides().left();
    }

    @Override
    public double rightShareRead() {
        return read.sides().right();
    }

    @Override
    public List<String> keyNames() {
        return listing.keyNames();
    }

    @Override
    public List<String> valueNames() {
        return listing.valueNames();
    }

    @Override
    public List<Group> groups() {
        return Collections.unmodifiableList(rows);
    }

    @Override
    public double confidence() {
        return level.level();
    }

    @Override
    public boolean isAnytime() {
        return level.isAnytime();
    }

    @Override
    public Snapshot atConfidence(double confidence) {
        return at(level.withLevel(confidence).of(sample));
    }

    @Override
    public Snapshot asAnytime(boolean anytime) {
        return at(level.withAnytime(anytime).of(sample));
    }

    @Override
    public Snapshot filter(Predicate<? super Group> kept) {
        List<? extends Group> fewer = rows.stream().filter(kept).toList();
        return new DefaultSnapshot(
                elapsed,
                read,
                sample,
                isExact,
                isLast,
                listing,
                fewer,
                omitsGroups || fewer.size() < rows.size(),
                whyNoEstimates,
                level);
    }

    DefaultSnapshot asLast(Duration now) {
        return new DefaultSnapshot(now, read, sample, isExact, true, listing, rows, omitsGroups, whyNoEstimates, level);
    }

    private Snapshot at(Confidence other) {
        List<? extends Group> changed = isExact
                ? rows
                : rows.stream()
                        .map(Row.class::cast)
                        .map(row -> new Row(
                                row.key,
                                row.rows,
                                row.own.stream().map(value -> value.at(other)).toList()))
                        .toList();
        return new DefaultSnapshot(
                elapsed, read, sample, isExact, isLast, listing, changed, omitsGroups, whyNoEstimates, other);
    }
}
