package dev.tenon.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tenon.engine.Algorithm;
import dev.tenon.engine.JoinType;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Joins of nycflights13 and OurAirports, which are read from beside the checkout. */
class PublicDataTest {
    private static final Path DATA = Path.of(System.getProperty("tenon.root", "."), "../shared/data");
    private static final long LARGE_BYTES = 10 << 20;
    private static final List<JoinType> TYPES =
            List.of(JoinType.INNER, JoinType.LEFT, JoinType.RIGHT, JoinType.FULL, JoinType.SEMI, JoinType.ANTI);

    /** The counts follow {@link #TYPES}. */
    @SuppressWarnings("ImmutableEnumChecker")
    enum Pair {
        PLANES("nycflights13/flights", "planes", "tailnum", "284170 336776 284170 336776 284170 52606"),
        AIRPORTS("nycflights13/flights", "airports", "dest=faa", "329174 336776 330531 338133 329174 7602"),
        WEATHER(
                "nycflights13/flights",
                "weather",
                "origin,year,month,day,hour",
                "326931 336776 332069 341914 326931 9845"),
        FREQUENCIES("ourairports/runways", "airport-frequencies", "airport_ref", "49403 81840 49851 82288 15747 32437"),
        COUNTRIES("ourairports/regions", "countries", "iso_country=code", "3987 3987 3987 3987 3987 0"),
        RUNWAYS(
                "ourairports/navaids",
                "runways",
                "associated_airport=airport_ident",
                "11531 15282 53019 56770 7257 3751");

        final Path left;
        final Path right;
        final String keys;
        final String counts;

        Pair(String left, String right, String keys, String counts) {
            this.left = DATA.resolve(left + ".csv");
            this.right = this.left.resolveSibling(right + ".csv");
            this.keys = keys;
            this.counts = counts;
        }

        List<String> join(JoinType type, Object... options) {
            Call call = Call.of("join", left, right, "--on", keys, "--type", Choice.spelled(type), options);
            return (this == WEATHER ? call.afterWarning("'NA' counts as a value") : call).lines();
        }

        /** SQL's {@code using} merges keys that are named alike, as Tenon does. */
        String sql(JoinType type) {
            return "select * from " + DuckDb.csv(left) + " l " + type + " join " + DuckDb.csv(right) + " r "
                    + (keys.contains("=") ? "on l." + keys.replace("=", " = r.") : "using (" + keys + ")");
        }
    }

    @BeforeEach
    void requireData() {
        assumeTrue(Files.isDirectory(DATA), "the public data is not at " + DATA);
    }

    @ParameterizedTest
    @MethodSource
    void givesTheKnownCounts(Pair pair, Algorithm algorithm) {
        Stream<String> counts = TYPES.stream()
                .flatMap(type -> pair.join(type, "--algorithm", Choice.spelled(algorithm), "--count").stream());
        assertThat(String.join(" ", counts.toList())).isEqualTo(pair.counts);
    }

    static Stream<Arguments> givesTheKnownCounts() {
        return Stream.of(Pair.values())
                .flatMap(pair -> algorithms().stream().map(algorithm -> Arguments.of(pair, algorithm)));
    }

    @ParameterizedTest
    @EnumSource(names = {"HYBRID", "GRACE", "SIMPLE", "SORT_MERGE"})
    void givesTheKnownCountsInTheLeastMemory(Algorithm algorithm) {
        Object[] options = {"--algorithm", Choice.spelled(algorithm), "--memory", "8m", "--count"};
        assertThat(Pair.WEATHER.join(JoinType.FULL, options)).containsExactly("341914");
        assertThat(Pair.PLANES.join(JoinType.ANTI, options)).containsExactly("52606");
        assertThat(Pair.FREQUENCIES.join(JoinType.SEMI, options)).containsExactly("15747");
        assertThat(Pair.RUNWAYS.join(JoinType.RIGHT, options)).containsExactly("53019");
    }

    /** The algorithms take turns. To save time, a large input has only the full join, which holds every row. */
    @ParameterizedTest
    @EnumSource
    @SuppressWarnings("EnumOrdinal")
    void givesTheRowsOfDuckDb(Pair pair, @TempDir Path folder) throws IOException, SQLException {
        Path output = folder.resolve("out.csv");
        try (DuckDb duck = new DuckDb()) {
            for (JoinType type : Files.size(pair.left) > LARGE_BYTES ? List.of(JoinType.FULL) : TYPES) {
                Algorithm algorithm = algorithms()
                        .get((pair.ordinal() + TYPES.indexOf(type))
                                % algorithms().size());
                pair.join(type, "--algorithm", Choice.spelled(algorithm), "-o", output);
                assertThat(digest(duck, "select * from " + DuckDb.csv(output)))
                        .as("%s by %s", type, algorithm)
                        .isEqualTo(digest(duck, pair.sql(type)));
            }
        }
    }

    private static List<Algorithm> algorithms() {
        return List.of(
                Algorithm.SHARED_TABLE, Algorithm.SHARED_PARTITIONS, Algorithm.PRIVATE_PARTITIONS, Algorithm.RADIX);
    }

    /** Depends on every cell, its column and its row's other cells, but not on the order of rows. */
    private static String digest(DuckDb duck, String rows) throws SQLException {
        return duck.value("select concat(count(*), ' rows, hash ', sum(hash(*columns(*)))) from (" + rows + ")");
    }

    /** The flights have no timestamp, and one hour of the weather comes twice, as the clocks go back. The later row wins it. */
    @Test
    void givesEachFlightTheLatestWeatherAtItsOrigin(@TempDir Path folder) throws SQLException {
        Path flights = DATA.resolve("nycflights13/flights.csv");
        Path weather = DATA.resolve("nycflights13/weather.csv");
        Path output = folder.resolve("out.csv");
        Call.of(
                        "join",
                        flights,
                        weather,
                        "--on",
                        "origin",
                        "--asof",
                        "month * 10000 + day * 100 + hour",
                        "--type",
                        "left",
                        "--select",
                        "left.*,time_hour,temp",
                        "-o",
                        output)
                .lines();

        String hours = "(select *, month::int * 10000 + day::int * 100 + try_cast(hour as int) as t from %s)";
        String expected = "select f.* exclude t, time_hour, temp from " + hours.formatted(DuckDb.csv(flights))
                + " f asof left join (from " + hours.formatted(DuckDb.csv(weather))
                + " qualify time_hour = max(time_hour) over (partition by origin, t)) w on f.origin = w.origin and f.t >= w.t";
        try (DuckDb duck = new DuckDb()) {
            assertThat(digest(duck, "select * from " + DuckDb.csv(output)))
                    .startsWith("336776 rows")
                    .isEqualTo(digest(duck, expected));
        }
    }

    @Test
    void findsTheLatestAirlinesWithLargePlanes() {
        String query =
                "select a.name, round(avg(f.arr_delay), 3) as delay from '%1$s/flights.csv' f join '%1$s/airlines.csv' a using (carrier) join '%1$s/planes.csv' p using (tailnum) where p.seats > 150 group by a.name order by delay desc limit 2"
                        .formatted(DATA.resolve("nycflights13"));
        assertThat(Call.of("sql", query).lines())
                .containsExactly("name,delay", "AirTran Airways Corporation,24.706", "Frontier Airlines Inc.,21.591");
    }
}
