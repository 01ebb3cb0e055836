/** Optional routines in C. */
// The modules that it exports to are built later.
@SuppressWarnings("module")
module dev.tenon.accelerator {
    requires static transitive org.jspecify;
    requires dev.tenon.memory;

    exports dev.tenon.accelerator.internal to
            dev.tenon.hashing,
            dev.tenon.engine;
}
