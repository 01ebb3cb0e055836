package dev.tenon.memory.internal;

import org.jspecify.annotations.Nullable;

/** An off-heap buffer that grows on demand and is reused. For one thread at a time. */
public final class Scratch implements AutoCloseable {
    private final Workspace workspace;
    private final String consumer;
    private @Nullable Block block;

    public Scratch(Workspace workspace, String consumer) {
        this.workspace = workspace;
        this.consumer = consumer;
    }

    /** Returns the address of at least that many bytes. What the buffer held before may be lost. */
    public long atLeast(long bytes) {
        if (block == null || block.size() < bytes) {
            close();
            block = workspace.allocate(BlockPool.sizeClass(bytes), consumer);
        }
        return block.address();
    }

    /** Frees the buffer. It can be used again. */
    @Override
    public void close() {
        if (block != null) {
            block.close();
            block = null;
        }
    }

    /** As {@link #atLeast}, but keeps the first bytes, and grows by half so that they are seldom copied. */
    public long extend(long bytes, long keptBytes) {
        if (block == null || block.size() < bytes) {
            Block larger = workspace.allocate(BlockPool.sizeClass(bytes + keptBytes / 2), consumer);
            if (block != null) {
                Raw.copy(block.address(), larger.address(), keptBytes);
                block.close();
            }
            block = larger;
        }
        return block.address();
    }
}
