package dev.tenon.engine.internal.ripple;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.Seeds;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.rows.SplitTable;
import dev.tenon.memory.internal.flow.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Spreads a partition that is far too large over smaller ones, by a fresh hash. Rows keep their order, so if the pairs
 * that have met form a rectangle, so do those of each part. A sweep first makes them one.
 */
final class Splitting {
    /** A part with this share of the rows is mostly one key, and another hash will do no better. */
    private static final double UNSPLIT_SHARE = 0.9;

    private final Site site;

    private final SplitTable split;
    private final List<Partition> parts = new ArrayList<>();

    private Splitting(Site site, Partition whole, int count) {
        this.site = site;

        this.split =
                new SplitTable.Hashed(count, Seeds.BUCKET.of(site.scope.query().seed() + whole.level));
        for (int index = 0; index < count; index++) {
            parts.add(new Partition(site, index, whole.level + 1));
            parts.getLast().freeze();
        }
    }

    static void queue(Site site, Partition whole, int count, Consumer<Partition> parts) {
        long buildRows = whole.coverage.buildReach();
        long probeRows = whole.coverage.probeReach();
        if (site.scope.query().emitsPairs() && whole.coverage.unmet(buildRows, probeRows) > 0) {
            site.addChore(() -> Sweep.of(
                    site,
                    whole,
                    new Sweep.Range(whole.build, 0, buildRows),
                    new Sweep.Range(whole.probe, 0, probeRows),
                    Sweep.Purpose.PAIRS));
        }
        site.scope.execution().noteLevel(whole.level + 2);
        Splitting splitting = new Splitting(site, whole, count);
        long[] buildMet = splitting.queueCopy(whole.build, buildRows);
        long[] probeMet = splitting.queueCopy(whole.probe, probeRows);
        site.addAction(() -> splitting.parts.forEach(part -> {
            part.swept(buildMet[part.index], probeMet[part.index]);
            if ((double) part.rows() >= UNSPLIT_SHARE * (double) whole.rows()) {
                part.markUnsplittable();
            }
            parts.accept(part);
        }));
    }

    /** Returns what will hold, for each part, how many of the half's first {@code metRows} rows went there. */
    private long[] queueCopy(Half half, long metRows) {
        long[] met = new long[parts.size()];
        site.addChore(() -> {
            HalfReader reader = new HalfReader(site.scope, half);
            return () -> {
                int count = reader.next(site.rows);
                copy(half.side, count, metRows - (reader.position() - count), met);
                if (count > 0) {
                    return Step.WORKED;
                }
                reader.close();
                return Step.DONE;
            };
        });
        parts.forEach(part -> site.addSteps(part.half(half.side).spool::spillPage));
        return met;
    }

    private void copy(Side side, int count, long metCount, long[] met) {
        RowLayout.readWords(site.rows, count, site.words);
        split.partitionsOf(site.words, count, site.words);
        for (int i = 0; i < count; i++) {
            Half part = parts.get((int) site.words[i]).half(side);
            part.spool.append(site.rows, i, i + 1);
            part.spillSparePage();
            met[(int) site.words[i]] += i < metCount ? 1 : 0;
        }
    }
}
