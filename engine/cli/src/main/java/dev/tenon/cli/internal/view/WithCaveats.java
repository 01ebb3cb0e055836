package dev.tenon.cli.internal.view;

import dev.tenon.engine.Snapshot;
import java.io.PrintStream;

/** Follows a format that has no room for words with a note on standard error, unless its result is exact. */
public record WithCaveats(View data, Subject subject, PrintStream err) implements View {
    @Override
    public void update(Snapshot snapshot) {
        data.update(snapshot);
    }

    @Override
    public void finish(Snapshot last) {
        data.finish(last);
        subject.caveats(last).forEach(err::println);
    }
}
