package dev.tenon.cli.internal;

/** What follows {@code tenon} in a call. Picocli has filled in its options before it runs. */
interface Subcommand {
    /** Does the work, or throws what {@link Failure} explains. */
    void run(Streams streams);
}
