package dev.tenon.engine.internal.join;

import static java.util.Objects.requireNonNull;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.JoinStatistics;
import dev.tenon.engine.internal.expr.Side;
import dev.tenon.engine.internal.plan.Keep;
import dev.tenon.engine.internal.plan.Plan;
import dev.tenon.engine.internal.plan.Planner;
import dev.tenon.engine.internal.plan.Query;
import dev.tenon.engine.internal.plan.Tuning;
import dev.tenon.engine.internal.run.Counter;
import dev.tenon.engine.internal.run.PerWorker;
import dev.tenon.engine.internal.run.Phase;
import dev.tenon.memory.internal.flow.Output;
import dev.tenon.memory.internal.flow.Step;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One run of a query: it plans, wires the inputs through the chosen algorithm to the output, and reports on the way. */
public final class Execution implements JoinStatistics {
    private final Run run;
    private final Query query;
    private final Tuning tuning;
    private final RowLimit limit;
    private final PerWorker<Results> results;
    private final Map<Side, ScanFeed> feeds = new ConcurrentHashMap<>();
    private @Nullable Output output;
    private volatile @Nullable Plan plan;

    public Execution(Run run, Query query, Tuning tuning) {
        this.run = run;
        this.query = query;
        this.tuning = tuning;
        this.limit = new RowLimit(query.request().limit, run.job()::wake);
        this.results = run.perWorker(
                worker -> new Results(run, query, limit, requireNonNull(output).writer(worker)));
    }

    public static Plan plan(Run run, Query query, Tuning tuning) {
        return new Planner(query, run.machine(), tuning, side -> Sampler.sample(run, query, side)).plan(run.sizes());
    }

    /** Begins the job. {@code onPlanned} runs before any row is read. */
    public void start(Function<Run, Output> outputs, Consumer<Execution> onPlanned) {
        run.job().start(() -> {
            plan = plan(run, query, tuning);
            onPlanned.accept(this);
            output = run.job().own(outputs.apply(run));
            return paced(firstPhase());
        });
    }

    public Run run() {
        return run;
    }

    /** Returns the share of the inputs that has been read, by their sizes: 1 only at the end, and NaN when unknown. */
    public double progress() {
        if (run.job().hasCompleted()) {
            return 1;
        }
        double read = 0;
        double total = 1;
        for (Map.Entry<Side, ScanFeed> feed : feeds.entrySet()) {
            long rows = query.input(feed.getKey()).source().estimatedRows();
            read += rows < 0 ? Double.NaN : rows * feed.getValue().progress();
            total += Math.max(rows, 0);
        }
        return 0.99 * read / total;
    }

    @Override
    public Plan plan() {
        return requireNonNull(plan);
    }

    @Override
    public long rowsOut() {
        return run.metrics().get(Counter.ROWS_OUT);
    }

    @Override
    public Optional<Duration> firstRow() {
        return run.metrics().firstRow();
    }

    @Override
    public Duration elapsed() {
        return run.metrics().elapsed();
    }

    @Override
    public long peakMemoryBytes() {
        return run.workspace().budget().peak();
    }

    @Override
    public Map<String, Duration> phases() {
        return run.metrics().phases();
    }

    @Override
    public Map<String, Long> counters() {
        Map<String, Long> counters = new LinkedHashMap<>();
        for (Counter counter : Counter.values()) {
            counters.put(counter.name().toLowerCase(Locale.ROOT), run.metrics().get(counter));
        }
        return Collections.unmodifiableMap(counters);
    }

    Query query() {
        return query;
    }

    Tuning tuning() {
        return tuning;
    }

    Results results(int worker) {
        return results.get(worker);
    }

    private Phase firstPhase() {
        if (query.prepared() instanceof PreparedSource prepared) {
            return SharedTableJoin.probe(this, prepared.lendTo(run.job()), feed(Side.LEFT));
        }
        ScanFeed build = feed(plan().build());
        ScanFeed probe = feed(plan().build().other());
        return plan().algorithm() == Algorithm.SHARED_TABLE
                ? SharedTableJoin.start(this, build, probe)
                : PartitionedJoin.start(this, build, probe);
    }

    private ScanFeed feed(Side side) {
        ScanFeed feed = ScanFeed.open(run, query, side, query.keep(side) == Keep.UNMATCHED ? results::get : null);
        feeds.put(side, feed);
        return feed;
    }

    /** Makes every phase wait for a slow consumer, stop at the limit, and in the end commit the output. */
    @SuppressWarnings("ReferenceEquality")
    private Phase paced(Phase phase) {
        if (phase == Phase.END) {
            requireNonNull(output).commit();
            return phase;
        }
        return new Phase(
                phase.name(),
                worker -> {
                    Phase.Task task = phase.tasks().apply(worker);
                    return () -> {
                        Results own = results.peek(worker);
                        return own != null && !own.ready() ? Step.BLOCKED : limit.isMet() ? Step.DONE : task.step();
                    };
                },
                () -> paced(limit.isMet() ? Phase.END : phase.next().get()));
    }
}
