/** JSON lines as sources and sinks. */
// Some libraries have no descriptors.
@SuppressWarnings("requires-automatic")
module dev.tenon.json {
    requires static transitive org.jspecify;
    requires transitive dev.tenon.memory;
    requires dev.tenon.io;
    requires aircompressor.v3;
    requires org.tukaani.xz;

    exports dev.tenon.json;
}
