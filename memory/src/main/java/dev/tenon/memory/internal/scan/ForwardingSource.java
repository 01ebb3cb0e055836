package dev.tenon.memory.internal.scan;

/** A source with the rows of another, whose columns keep their numbers. It claims none of the other's abilities by itself. */
public interface ForwardingSource extends Scannable {
    Scannable source();

    @Override
    default String name() {
        return source().name();
    }

    @Override
    default long estimatedRows() {
        return source().estimatedRows();
    }

    @Override
    default long estimatedValueBytes(int column) {
        return source().estimatedValueBytes(column);
    }

    @Override
    default boolean isConfined() {
        return source().isConfined();
    }
}
