/** Spill files. */
// The modules that it exports to are built later; some libraries have no descriptors.
@SuppressWarnings({"module", "requires-automatic"})
module dev.tenon.spill {
    requires static transitive org.jspecify;
    requires static chronicle.bytes;
    requires static chronicle.core;
    requires dev.tenon.memory;
    requires java.logging;

    exports dev.tenon.spill.internal to
            dev.tenon.engine;
}
