package dev.tenon.perf.internal.measure;

import java.util.ArrayDeque;
import java.util.Deque;

/** Try-with-resources for a number of them that is not known in advance. */
public final class Resources implements AutoCloseable {
    private final Deque<AutoCloseable> open = new ArrayDeque<>();

    public <T extends AutoCloseable> T own(T resource) {
        open.push(resource);
        return resource;
    }

    /** Closes all, the last first, also if one of them fails. */
    @Override
    public void close() {
        if (open.isEmpty()) {
            return;
        }
        try {
            open.pop().close();
        } catch (Exception failure) {
            throw new BenchmarkException("closing", failure);
        } finally {
            close();
        }
    }
}
