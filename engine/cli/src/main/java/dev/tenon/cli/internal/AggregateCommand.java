package dev.tenon.cli.internal;

import static java.util.Objects.requireNonNull;

import dev.tenon.cli.internal.view.Captions;
import dev.tenon.engine.Aggregation;
import dev.tenon.engine.JoinMonitor;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code tenon aggregate}. */
@Command(
        name = "aggregate",
        description = "Aggregate over a join of two files, with estimates and error bars while it runs.",
        customSynopsis = "tenon aggregate LEFT RIGHT --on KEY[=RIGHT_KEY][,...] --agg AGGREGATE [OPTION...]",
        sortOptions = false,
        footer = {
            "",
            "Examples:",
            "  tenon aggregate flights.csv planes.csv --on tailnum --agg 'avg(arr_delay)' --group-by carrier",
            "  tenon aggregate orders.csv customers.csv --on customer --agg 'sum(total)' --until-error 1%%"
        })
final class AggregateCommand implements Subcommand {
    @Mixin
    Inputs inputs = new Inputs();

    @Mixin
    MatchOptions match = new MatchOptions();

    @Mixin
    AggregationOptions question = new AggregationOptions();

    @Mixin
    EstimateOptions estimates = new EstimateOptions();

    @Mixin
    OrderOptions order = new OrderOptions();

    @Mixin
    ViewOptions viewOptions = new ViewOptions();

    @Mixin
    ResultOptions result = new ResultOptions();

    @Mixin
    EngineOptions engineOptions = new EngineOptions();

    @Mixin
    Reports reports = new Reports();

    @Spec
    @Nullable
    CommandSpec spec;

    private final JoinMonitor monitor = new JoinMonitor();
    private final EstimateCall call = new EstimateCall(estimates, viewOptions, result, monitor);

    @Override
    public void run(Streams streams) {
        if (question.exact && estimates.stoppingRule().isPresent()) {
            throw new UsageException("--exact runs to the end, but "
                    + estimates.stoppingRule().get() + " stops early; leave one of them out");
        }
        estimates.check(inputs.hasStream());
        Consumer<Aggregation> delivery = result.namesFile() ? writing(streams) : groups -> show(groups, streams);
        new JoinCall(inputs, match, engineOptions, reports)
                .run(
                        streams,
                        result.file,
                        monitor,
                        join -> delivery.accept(
                                question.applyTo(join).orderBy(order.keys()).limit(order.limit)));
        call.throwIfInterrupted();
    }

    @Override
    public void afterwards(@Nullable Failure failure, Streams streams) {
        call.afterwards(failure, streams);
    }

    private Consumer<Aggregation> writing(Streams streams) {
        if (estimates.stoppingRule().isPresent() || viewOptions.given().isPresent()) {
            throw new UsageException(
                    "-o writes the exact groups, in the format that its name says; leave out --until-*, --serve and --format, or redirect the output with >");
        }
        return result.writing(Aggregation::writeTo, monitor, streams);
    }

    private void show(Aggregation groups, Streams streams) {
        Captions captions = new Captions(
                List.of(Inputs.name(inputs.left), Inputs.name(inputs.right)),
                question.captionsOf(groups),
                groups.schema().names());
        String typed = ShellWords.of(
                requireNonNull(spec).commandLine().getParseResult().originalArgs());
        call.show(groups, new EstimateCall.Subject(captions, typed, inputs.hasStream(), question.exact), streams);
    }
}
