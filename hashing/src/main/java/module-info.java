/** Key encoding and hash tables. */
// The modules that it exports to are built later; some libraries have no descriptors.
@SuppressWarnings({"module", "requires-automatic"})
module dev.tenon.hashing {
    requires static transitive org.jspecify;
    requires static jdk.incubator.vector;
    requires dev.tenon.accelerator;
    requires dev.tenon.memory;
    requires zero.allocation.hashing;

    exports dev.tenon.hashing;
    exports dev.tenon.hashing.internal to
            dev.tenon.engine;
}
