/** The join engine. */
module dev.tenon.engine {
    requires static transitive org.jspecify;
    requires static jdk.jfr;
    requires transitive dev.tenon.hashing;
    requires transitive dev.tenon.memory;
    requires dev.tenon.accelerator;
    requires dev.tenon.spill;
    requires org.apache.commons.statistics.distribution;
    requires org.jctools.core;
    requires org.jctools.core.jdk11;

    exports dev.tenon.engine;
}
