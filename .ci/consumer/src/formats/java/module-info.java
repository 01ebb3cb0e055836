module example {
    requires dev.tenon.arrow;
    requires dev.tenon.csv;
    requires dev.tenon.engine;
    requires dev.tenon.excel;
    requires dev.tenon.jdbc;
    requires dev.tenon.json;
    requires dev.tenon.parquet;
}
