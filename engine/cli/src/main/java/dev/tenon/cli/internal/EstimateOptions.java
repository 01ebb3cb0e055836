package dev.tenon.cli.internal;

import static java.util.Objects.requireNonNullElse;

import dev.tenon.cli.internal.view.IntervalLevel;
import dev.tenon.engine.Estimable;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/** The options that say how well aggregates have to be known. */
final class EstimateOptions {
    private static final String UNKNOWN_ROWS = "unknown";
    private static final double USUAL_CONFIDENCE = 0.95;

    @Option(
            names = "--confidence",
            paramLabel = "LEVEL",
            converter = Shares.Confidence.class,
            description = "How often an interval holds the exact value. The default is 0.95.")
    @Nullable
    Double confidence;

    @Option(
            names = "--anytime",
            description = "Widen the intervals so that they hold at all moments at once, however long you watch.")
    boolean anytime;

    @Option(
            names = "--until-error",
            paramLabel = "SHARE",
            converter = Shares.Part.class,
            description = "Stop once every interval is within this share of its estimate, like 1%%.")
    @Nullable
    Double error;

    @Option(
            names = "--until-time",
            paramLabel = "TIME",
            converter = Amounts.Time.class,
            description = "Stop after this long, like 500ms, 5s or 2m.")
    @Nullable
    Duration time;

    @Option(
            names = "--until-read",
            paramLabel = "SHARE",
            converter = Shares.Part.class,
            description = "Stop after this share of the largest input, like 10%%.")
    @Nullable
    Double share;

    @Option(
            names = "--random-order",
            paramLabel = "ROWS",
            arity = "0..1",
            fallbackValue = UNKNOWN_ROWS,
            preprocessor = OptionalNumber.class,
            converter = StreamRows.class,
            description = "Vouch that a pipe's rows come in random order. Counts and sums also need their number.")
    @Nullable
    Long streamRows;

    static final class StreamRows implements ITypeConverter<Long> {
        @Override
        public Long convert(String typed) {
            return typed.equals(UNKNOWN_ROWS) ? -1 : new Amounts.Count().convert(typed);
        }
    }

    IntervalLevel level() {
        return new IntervalLevel(requireNonNullElse(confidence, USUAL_CONFIDENCE), anytime);
    }

    /** Returns an option that may stop the run early, if one was given. */
    Optional<String> stoppingRule() {
        return Optional.ofNullable(
                error != null
                        ? "--until-error"
                        : time != null ? "--until-time" : share != null ? "--until-read" : null);
    }

    /** Returns one of these options that was given. */
    Optional<String> given() {
        return stoppingRule()
                .or(() -> Optional.ofNullable(
                        anytime
                                ? "--anytime"
                                : confidence != null ? "--confidence" : streamRows != null ? "--random-order" : null));
    }

    /** Refuses a rule that could never be met. */
    void check(boolean readsStream) {
        if (share != null && share < 1 && readsStream && (streamRows == null || streamRows < 0)) {
            throw new UsageException("--until-read needs a size, which a pipe does not have; save it to a file, give"
                    + " --random-order ROWS, or use --until-time");
        }
    }

    <T extends Estimable<T>> T applyTo(T query) {
        T asked = query.confidence(level().confidence());
        asked = anytime ? asked.anytime() : asked;
        asked = error == null ? asked : asked.untilError(error);
        asked = time == null ? asked : asked.untilTime(time);
        asked = share == null ? asked : asked.untilRead(share);
        return streamRows == null ? asked : asked.randomOrder(streamRows);
    }
}
