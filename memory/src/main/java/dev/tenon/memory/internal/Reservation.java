package dev.tenon.memory.internal;

/** A charge on a budget. Its {@link Workspace} closes it if its owner does not. */
public sealed class Reservation implements AutoCloseable permits Block {
    private final Workspace workspace;
    final long charge;

    Reservation(Workspace workspace, long charge) {
        this.workspace = workspace;
        this.charge = charge;
    }

    /** Gives back whatever the charge paid for. Called once. */
    void free() {}

    @Override
    public final void close() {
        workspace.release(this);
    }
}
