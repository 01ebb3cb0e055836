package dev.tenon.engine.internal.join.range;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.operator.BoundJoin;
import dev.tenon.engine.internal.operator.CandidatePairs;
import dev.tenon.engine.internal.operator.IndexPlan;
import dev.tenon.engine.internal.operator.JoinOutput;
import dev.tenon.engine.internal.operator.JoinSemantics;
import dev.tenon.engine.internal.operator.OperatorContext;
import dev.tenon.engine.internal.partition.KeyedRowSource;
import dev.tenon.engine.internal.rows.KeyedRows;
import dev.tenon.engine.internal.rows.RowLayout;
import dev.tenon.engine.internal.scheduler.Phase;
import dev.tenon.memory.internal.scan.Step;
import dev.tenon.memory.internal.vector.Chunk;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Joins one worker's probe batches with the candidates that some searches find. It checks the pairs, emits them or keeps
 * each row's best, and last reports the rows as finished. A {@link #step} handles one batch of pairs, so a worker can always
 * pause.
 */
final class IndexProbe {
    /** Where the build side is only one block of several, a probe row may have met others before, and may go on to more. */
    interface Forwarder {
        /** Fills in the matches that the rows have brought along. */
        void receive(KeyedRows batch, long[] matches);

        /**
         * Sends on the rows that have more blocks to meet, and takes them out of the batch and of {@code matches}.
         *
         * @param found what the search found in this block, where it stops at a row's first match
         */
        void forward(KeyedRows batch, long[] matches, long[] found);

        /** Is told of a match that a finished row keeps, which may be a copy from an earlier block. */
        void keep(long match);
    }

    private record Source(Search search, Candidates candidates, Consumer<Chunk> test) {}

    private final JoinSemantics semantics;
    private final JoinOutput output;
    private final Side probeSide;
    private final boolean marksBuild;
    private final CandidatePairs pairs;
    private final List<Source> sources;
    private final Preference preference;
    private final @Nullable Forwarder forwarder;
    private final @Nullable UnmatchedInPlace unmatchedInPlace;

    /** For each row of the batch the address of a match, which is the best so far if only one is kept. */
    private final long[] matches;

    private final long[] found;
    private final boolean[] matched;

    private @Nullable KeyedRows batch;
    private int source;

    /** Whether the next step tries each row's most preferred candidate. The rows for which that fails then try all of theirs. */
    private boolean triesBest;

    /** {@code hashed} tells whether any of the build side's key words is a hash. */
    IndexProbe(
            OperatorContext context,
            int worker,
            List<Search> searches,
            Function<Search, Candidates> candidates,
            boolean hashed,
            @Nullable Forwarder forwarder) {
        BoundJoin join = context.join();
        IndexPlan plan = requireNonNull(join.index());
        this.semantics = join.semantics();
        this.output = context.output(worker);
        this.probeSide = plan.build().other();
        this.marksBuild = join.tracksMatches(plan.build());
        this.pairs = new CandidatePairs(context.task(), join, plan.build(), output);
        this.preference = new Preference(plan.asOf(), searches.getFirst());
        this.forwarder = forwarder;
        this.matches = context.task().longs();
        this.found = context.task().longs();
        this.matched = new boolean[matches.length];

        boolean checksKeys = join.checksKeys(hashed);
        this.sources = searches.stream()
                .map(search -> new Source(
                        search,
                        candidates.apply(search),
                        pairs.test(
                                Stream.concat(join.keyChecks().stream().filter(_ -> checksKeys), search.checks.stream())
                                        .toList())))
                .toList();

        boolean padsInPlace = plan.keptOrder() != null
                && forwarder == null
                && emitsAllPairs()
                && semantics.preservesUnmatched(probeSide);
        this.unmatchedInPlace = padsInPlace ? new UnmatchedInPlace(pairs, context.task()) : null;
    }

    /** Returns the task that joins all of a reader's batches. */
    Phase.Task over(KeyedRowSource.Reader reader) {
        return () -> {
            if (batch != null) {
                step(batch);
                return Step.WORKED;
            }
            Step step = reader.read();
            if (reader.rows().size() > 0) {
                start(reader.rows());
            }
            return step;
        };
    }

    private void start(KeyedRows rows) {
        batch = rows;
        if (forwarder == null) {
            Arrays.fill(matches, 0, rows.size(), CandidatePairs.NO_ROW);
        } else {
            forwarder.receive(rows, matches);
        }
        if (unmatchedInPlace != null) {
            unmatchedInPlace.start();
        }
        startSource(rows, 0);
    }

    private void startSource(KeyedRows rows, int next) {
        source = next;
        triesBest = sources.get(source).search.linksRanks;
        if (!isFirstMeeting()) {
            Arrays.fill(found, 0, rows.size(), CandidatePairs.NO_ROW);
        }
        sources.get(source).candidates.start(rows, !semantics.emitsPairs() && !isFirstMeeting() ? matches : null);
    }

    private void step(KeyedRows rows) {
        Source current = sources.get(source);
        if (unmatchedInPlace != null && unmatchedInPlace.hasPending()) {
            unmatchedInPlace.emitPending(rows.columns);
        } else if (current.candidates.hasMore() && (current.search.stopsAtFirst || triesBest)) {
            findFirstMatches(current, rows.columns);
        } else if (current.candidates.hasMore()) {
            findAllMatches(current, rows.columns);
        } else if (source + 1 < sources.size()) {
            startSource(rows, source + 1);
        } else {
            finish(rows);
            batch = null;
        }
    }

    private void findFirstMatches(Source current, Chunk probe) {
        triesBest = false;
        current.candidates.listSomeOfEach(pairs);
        int listed = pairs.size;
        current.test.accept(probe);
        long[] firsts = isFirstMeeting() ? matches : found;
        // Backwards, so that each row is left with its first.
        for (int i = pairs.size - 1; i >= 0; i--) {
            firsts[pairs.probeRows[i]] = pairs.buildRows[i];
        }
        if (pairs.size == listed) {
            current.candidates.clear();
        } else {
            current.candidates.close(firsts);
        }

        if (isFirstMeeting()) {
            return;
        }
        if (semantics.keepsOneMatch()) {
            preference.offer(pairs, probe, matches);
        } else {
            noteMatches();
        }
    }

    private void findAllMatches(Source current, Chunk probe) {
        current.candidates.listAll(pairs);
        current.test.accept(probe);
        if (semantics.keepsOneMatch()) {
            preference.offer(pairs, probe, matches);
            return;
        }

        if (semantics.tracksMatches(probeSide)) {
            noteMatches();
        }
        for (int i = 0; marksBuild && i < pairs.size; i++) {
            RowLayout.mark(pairs.buildRows[i]);
        }
        if (unmatchedInPlace != null) {
            unmatchedInPlace.emit(
                    probe, matches, current.candidates.hasMore() ? current.candidates.firstOpenRow() : probe.size);
        } else {
            pairs.emit(probe);
        }
    }

    private void finish(KeyedRows rows) {
        Chunk probe = rows.columns;
        if (forwarder != null) {
            forwarder.forward(rows, matches, found);
        }

        if (semantics.keepsOneMatch()) {
            emitKept(probe);
        } else if (unmatchedInPlace != null) {
            pairs.size = 0;
            unmatchedInPlace.emit(probe, matches, probe.size);
        } else if (semantics.tracksMatches(probeSide)) {
            for (int row = 0; row < probe.size; row++) {
                matched[row] = matches[row] != CandidatePairs.NO_ROW;
            }
            output.finish(probeSide, probe, matched);
        }
    }

    private void emitKept(Chunk probe) {
        preference.dropDistant(probe, matches);
        for (int row = 0; marksBuild && row < probe.size; row++) {
            if (matches[row] != CandidatePairs.NO_ROW && forwarder == null) {
                RowLayout.mark(matches[row]);
            } else if (matches[row] != CandidatePairs.NO_ROW && forwarder != null) {
                forwarder.keep(matches[row]);
            }
        }

        if (semantics.preservesUnmatched(probeSide)) {
            System.arraycopy(matches, 0, pairs.buildRows, 0, probe.size);
            pairs.size = probe.size;
        } else {
            pairs.size = 0;
            for (int row = 0; row < probe.size; row++) {
                pairs.probeRows[pairs.size] = row;
                pairs.buildRows[pairs.size] = matches[row];
                pairs.size += (int) (-matches[row] >>> 63);
            }
        }
        pairs.emitPadded(probe, pairs.size == probe.size);
    }

    private void noteMatches() {
        for (int i = 0; i < pairs.size; i++) {
            matches[pairs.probeRows[i]] = pairs.buildRows[i];
        }
    }

    /** Tells whether the batch can have no matches from another search or block. */
    private boolean isFirstMeeting() {
        return source == 0 && forwarder == null;
    }

    private boolean emitsAllPairs() {
        return semantics.emitsPairs() && !semantics.keepsOneMatch();
    }
}
