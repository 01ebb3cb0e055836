package dev.tenon.cli.internal;

import dev.tenon.engine.Join;
import dev.tenon.engine.JoinMonitor;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** The options that every command over a join takes, and what is done with them around the command's own work. */
record JoinCall(Inputs inputs, MatchOptions match, EngineOptions engineOptions, Reports reports) {
    /** Gives {@code work} the join, with the monitor set. {@code output} is where its result goes. */
    void run(Streams streams, Path output, JoinMonitor monitor, Consumer<Join> work) {
        run(streams, output, monitor, UnaryOperator.identity(), work);
    }

    /** {@code settings} are those that the checks have to know of. */
    void run(Streams streams, Path output, JoinMonitor monitor, UnaryOperator<Join> settings, Consumer<Join> work) {
        match.check();
        reports.check(inputs.findFiles(output, streams), output);
        engineOptions.resources.withEngine(engine -> {
            Join join = engineOptions.applyTo(match.applyTo(inputs.open(engine, match, streams)));
            Join checked = match.checked(settings.apply(join), streams).monitor(monitor);
            reports.watch(monitor, () -> work.accept(checked), streams);
        });
    }
}
