package dev.tenon.engine.internal.online;

import dev.tenon.engine.Snapshot;
import dev.tenon.engine.internal.aggregate.GatheredGroups;
import dev.tenon.engine.internal.aggregate.Grouping;
import dev.tenon.engine.internal.aggregate.Tally;
import dev.tenon.engine.internal.expr.BySide;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.join.Run;
import dev.tenon.engine.internal.plan.Binder;
import dev.tenon.engine.internal.plan.Query;
import dev.tenon.engine.internal.plan.Request;
import dev.tenon.engine.internal.plan.Tuning;
import dev.tenon.memory.internal.flow.Draw;
import dev.tenon.memory.internal.flow.Output;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * An aggregation whose joins run on other machines. One side is sampled in rounds of blocks, and each round meets the
 * whole of the other. Every machine makes one of these from the same description: the coordinator draws and reports,
 * and the others join.
 */
public final class ScatteredRun {
    /** A round costs the start of a job and a pass over the other side, so rounds are few. */
    private static final double GROWTH = 0.5;

    /** Joins the drawn blocks, each row once. It returns nothing if the time ran out first. */
    public interface Round {
        Optional<List<GatheredGroups>> join(Draw draw, Duration timeLeft);
    }

    private final BoundQuestion bound;
    private final Question question;
    private final Side sampled;
    private final Grouping grouping;
    private final Query query;

    public ScatteredRun(Request join, Question question, Side sampled) {
        this.bound = new BoundQuestion(join, question);
        this.question = question;
        this.sampled = sampled;
        this.grouping = bound.grouping(List.of(sampled));
        this.query = new Binder(bound.request).query(grouping.values(), Tuning.DEFAULT);
    }

    public Query query() {
        return query;
    }

    /** Returns the output of one machine's join, which hands its groups over if that succeeds. */
    public Output output(Run run, Consumer<GatheredGroups> receiver) {
        return new Tally(run, grouping, tally -> receiver.accept(tally.gather()));
    }

    /** Runs rounds over that many blocks, a multiple of {@link Draw#GROUPS}, and returns the last snapshot. */
    public Snapshot coordinate(long blocks, Round round, Consumer<? super Snapshot> listener) {
        Reporter reporter = bound.reporter(List.of(sampled), listener);
        GatheredGroups groups = reporter.follow(new GatheredGroups());
        long quota = Draw.evenCount((long) Math.ceil(question.share * (double) blocks));
        // Splits are large and few, and all of them may be no more than one machine would wait for.
        long fewestToStop = Math.min(Rounds.FEWEST_BLOCKS_TO_STOP, blocks / 4);
        long taken = 0;
        boolean wasWithinError = false;
        while (taken < quota) {
            long upTo = Math.min(quota, taken + Draw.evenCount((long) (GROWTH * (double) taken)));
            Optional<List<GatheredGroups>> parts =
                    round.join(new Draw(blocks, query.seed(), taken, upTo), question.timeLeft(reporter.elapsed()));
            if (parts.isEmpty()) {
                break;
            }
            parts.get().forEach(groups::addAll);
            taken = upTo;
            if (taken < blocks) {
                // Stopping at the first narrow interval would favour those that are narrow by chance.
                boolean withinError = reporter.estimate(sampled, (double) taken / (double) blocks, 1)
                        .isWithinError();
                quota = withinError && wasWithinError && taken >= fewestToStop ? taken : quota;
                wasWithinError = withinError;
            }
        }
        if (taken == blocks) {
            reporter.completed();
        } else {
            reporter.stopped(BySide.of(_ -> 0.0), null);
        }
        return reporter.last();
    }
}
