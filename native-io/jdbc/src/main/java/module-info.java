/** Databases as sources and sinks. */
module dev.tenon.jdbc {
    requires static transitive org.jspecify;
    requires transitive dev.tenon.memory;
    requires transitive java.sql;

    exports dev.tenon.jdbc;
}
