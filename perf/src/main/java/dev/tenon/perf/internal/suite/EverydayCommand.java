package dev.tenon.perf.internal.suite;

import dev.tenon.engine.JoinEngine;
import dev.tenon.engine.JoinMonitor;
import dev.tenon.memory.Table;
import dev.tenon.memory.internal.text.Spelling;
import dev.tenon.parquet.Parquet;
import dev.tenon.perf.internal.measure.Answer;
import dev.tenon.perf.internal.measure.Checksum;
import dev.tenon.perf.internal.measure.Contender;
import dev.tenon.perf.internal.measure.Resources;
import dev.tenon.perf.internal.peer.DuckDb;
import dev.tenon.perf.internal.peer.Polars;
import dev.tenon.perf.internal.peer.ScratchFolder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code tenon-perf everyday}: joins with strings, filters and groups, all in one JVM as a service would run them. */
@Command(
        name = "everyday",
        sortOptions = false,
        description = "Times lookups, filters, groups and a star join, beside DuckDB and Polars.")
public final class EverydayCommand extends Suite {
    @Option(
            names = "--workload",
            split = ",",
            paramLabel = "NAME",
            description = "lookup, uuid, composite, filtered, few-groups, many-groups, top-n or star (default: all).")
    List<EverydayWorkload> workloads = List.of(EverydayWorkload.values());

    @Option(names = "--python", paramLabel = "FILE", description = "A Python that has Polars (default: python3).")
    String python = "python3";

    @Mixin
    DataCache cache = new DataCache();

    public EverydayCommand() {
        super(1, 3);
    }

    @Override
    List<Query> load(JoinEngine engine, DuckDb duckDb, Resources resources) {
        Optional<Polars> polars = Polars.start(python, runner.threads).map(resources::own);
        polars.ifPresentOrElse(
                started -> out().println(Polars.NAME + " " + started.version() + ", the faster of its engines"),
                () -> err().println("tenon-perf: skipping Polars, which " + python + " cannot import. Install it with"
                        + " 'micromamba create -p DIR -c conda-forge polars', and pass --python DIR/bin/python"));
        workloads.stream()
                .flatMap(workload -> workload.tables.stream())
                .distinct()
                .forEach(name -> {
                    Path file = EverydayInputs.file(cache, runner.scale, name);
                    duckDb.loadParquet(name, file);
                    polars.ifPresent(peer -> peer.loadParquet(name, file));
                });
        EverydayInputs inputs = new EverydayInputs(cache, runner.scale, engine);
        return workloads.stream()
                .map(workload -> query(workload, inputs, engine, duckDb, polars))
                .toList();
    }

    private static Query query(
            EverydayWorkload workload,
            EverydayInputs inputs,
            JoinEngine engine,
            DuckDb duckDb,
            Optional<Polars> polars) {
        List<Contender> contenders = new ArrayList<>(List.of(
                inputs.contender(workload, engine),
                new Contender(DuckDb.NAME, () -> duckDb.materialise(workload.sql))));
        polars.ifPresent(peer -> Polars.ENGINES.forEach(
                name -> contenders.add(new Contender(Polars.NAME, () -> peer.materialise(workload.sql, name)))));
        return new Query(Spelling.of(workload), contenders, () -> {
            Answer expected = duckDb.checksum(workload.sql);
            try (Table result = workload.run(engine, inputs.of(workload), new JoinMonitor())) {
                Checksum.of(result).require(expected, TENON);
            }
            polars.ifPresent(peer -> Polars.ENGINES.forEach(
                    name -> checksum(peer, workload.sql, name, engine).require(expected, Polars.NAME)));
            return expected;
        });
    }

    private static Answer checksum(Polars polars, String sql, String polarsEngine, JoinEngine reader) {
        try (ScratchFolder folder = new ScratchFolder("tenon-polars")) {
            Path file = folder.resolve("result.parquet");
            polars.writeParquet(sql, polarsEngine, file);
            try (Table result = reader.load(Parquet.standard().read(file))) {
                return Checksum.of(result);
            }
        }
    }
}
