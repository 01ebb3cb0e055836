/** Tenon's data model, and the off-heap memory beneath it. */
// The modules that it exports to are built later; some libraries have no descriptors.
@SuppressWarnings({"module", "requires-automatic", "requires-transitive-automatic"})
module dev.tenon.memory {
    requires static transitive org.jspecify;
    requires static jdk.incubator.vector;
    requires transitive org.agrona;
    requires jdk.management;

    exports dev.tenon.memory;
    exports dev.tenon.memory.internal.concat to
            dev.tenon.engine;
    exports dev.tenon.memory.internal.json to
            dev.tenon.io,
            dev.tenon.json,
            dev.tenon.excel,
            dev.tenon.engine;
    exports dev.tenon.memory.internal.machine to
            dev.tenon.engine;
    exports dev.tenon.memory.internal.offheap to
            dev.tenon.accelerator,
            dev.tenon.hashing,
            dev.tenon.spill,
            dev.tenon.io,
            dev.tenon.csv,
            dev.tenon.parquet,
            dev.tenon.arrow,
            dev.tenon.json,
            dev.tenon.excel,
            dev.tenon.jdbc,
            dev.tenon.engine;
    exports dev.tenon.memory.internal.platform to
            dev.tenon.accelerator,
            dev.tenon.hashing,
            dev.tenon.spill,
            dev.tenon.io,
            dev.tenon.csv,
            dev.tenon.parquet,
            dev.tenon.arrow,
            dev.tenon.json,
            dev.tenon.excel,
            dev.tenon.jdbc,
            dev.tenon.engine;
    exports dev.tenon.memory.internal.scan to
            dev.tenon.accelerator,
            dev.tenon.hashing,
            dev.tenon.spill,
            dev.tenon.io,
            dev.tenon.csv,
            dev.tenon.parquet,
            dev.tenon.arrow,
            dev.tenon.json,
            dev.tenon.excel,
            dev.tenon.jdbc,
            dev.tenon.engine;
    exports dev.tenon.memory.internal.table to
            dev.tenon.arrow,
            dev.tenon.excel,
            dev.tenon.jdbc,
            dev.tenon.engine;
    exports dev.tenon.memory.internal.text to
            dev.tenon.accelerator,
            dev.tenon.hashing,
            dev.tenon.spill,
            dev.tenon.io,
            dev.tenon.csv,
            dev.tenon.parquet,
            dev.tenon.arrow,
            dev.tenon.json,
            dev.tenon.excel,
            dev.tenon.jdbc,
            dev.tenon.engine;
    exports dev.tenon.memory.internal.type to
            dev.tenon.accelerator,
            dev.tenon.hashing,
            dev.tenon.spill,
            dev.tenon.io,
            dev.tenon.csv,
            dev.tenon.parquet,
            dev.tenon.arrow,
            dev.tenon.json,
            dev.tenon.excel,
            dev.tenon.jdbc,
            dev.tenon.engine;
    exports dev.tenon.memory.internal.vector to
            dev.tenon.accelerator,
            dev.tenon.hashing,
            dev.tenon.spill,
            dev.tenon.io,
            dev.tenon.csv,
            dev.tenon.parquet,
            dev.tenon.arrow,
            dev.tenon.json,
            dev.tenon.excel,
            dev.tenon.jdbc,
            dev.tenon.engine;
}
