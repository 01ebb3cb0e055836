package dev.tenon.cli.internal.view;

import dev.tenon.engine.Snapshot;

/** One way to show an aggregation. */
public interface View extends AutoCloseable {
    /** Takes every snapshot but the last, on any thread. The join waits meanwhile. */
    default void update(Snapshot snapshot) {}

    void finish(Snapshot last);

    /** Removes whatever was shown only for the time being. */
    @Override
    default void close() {}
}
