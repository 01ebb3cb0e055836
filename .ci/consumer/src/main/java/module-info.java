module example {
    requires dev.tenon.engine;
}
