package dev.tenon.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.infra.TestInfo;
import org.openjdk.jcstress.infra.runners.CounterThread;
import org.openjdk.jcstress.infra.runners.ForkedTestConfig;
import org.openjdk.jcstress.infra.runners.Runner;
import org.openjdk.jcstress.infra.runners.SpinLoopStyle;
import org.openjdk.jcstress.infra.runners.TestList;

/** Runs the jcstress tests, the classes named {@code *Stress}. An outcome that a test does not list is forbidden. */
@DisabledIfSystemProperty(
        named = "tenon.checked",
        matches = "true",
        disabledReason = "checks would hide races by slowing each access")
class ConcurrencyTest {
    private static final String PRESET = "tenon.stress";
    private static final String SELECTION = System.getProperty("tenon.stress.only", "");
    private static final int RACE_MILLIS = 600;

    /** Few states between two meetings keep the actors abreast, and end a race soon on a busy machine. */
    private static final int STATES_PER_STRIDE = 16;

    private static final Duration HANG = Duration.ofSeconds(60);

    static Stream<String> races() {
        return TestList.tests().stream()
                .filter(name -> name.contains(SELECTION))
                .sorted();
    }

    /** Calls the generated runner in this JVM, since jcstress's own launcher forks one for each test and setting. */
    @ParameterizedTest(name = "{0}")
    @MethodSource("races")
    void shortRaceHasOnlyAcceptableOutcomes(String name) throws Exception {
        TestInfo race = TestList.getInfo(name);
        Runner<?> runner = Class.forName(race.generatedRunner())
                .asSubclass(Runner.class)
                .getConstructor(ForkedTestConfig.class)
                .newInstance(shortConfig(race));
        Map<String, Long> outcomes = new TreeMap<>();
        for (CounterThread<?> actor : finish(name, runner.internalRun())) {
            addOutcomes(actor, outcomes);
        }
        assertThat(outcomes.keySet())
                .as("%s saw %s", name, outcomes)
                .isNotEmpty()
                .allMatch(outcome -> isAcceptable(race, outcome), "acceptable");
    }

    @Test
    @EnabledIfSystemProperty(named = PRESET, matches = ".+")
    @Timeout(value = 7, unit = TimeUnit.DAYS)
    void longRacesHaveOnlyAcceptableOutcomesUnderEveryCompiler() throws Exception {
        Path folder = Files.createDirectories(Path.of("target", "jcstress")).toAbsolutePath();
        Path log = folder.resolve("jcstress.log");
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Djava.io.tmpdir=" + folder,
                "-cp",
                System.getProperty("java.class.path"),
                "org.openjdk.jcstress.Main"));
        command.addAll(List.of("-m", System.getProperty(PRESET), "-t", ".*" + SELECTION));
        // Pinning each thread needs JNA, which is kept off the class path.
        command.addAll(List.of("-af", "GLOBAL"));
        command.addAll(List.of(
                "-jvmArgsPrepend",
                String.join(" ", ManagementFactory.getRuntimeMXBean().getInputArguments())));
        Process jcstress = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            assertThat(jcstress.waitFor()).as("the exit status; see %s", log).isZero();
            // It also exits with 0 when it finds nothing to run.
            assertThat(Files.readString(log).contains("RUN RESULTS"))
                    .as("whether tests ran; see %s", log)
                    .isTrue();
        } finally {
            jcstress.descendants().forEach(ProcessHandle::destroy);
            jcstress.destroy();
        }
    }

    /** Watches all actors at once, since one that throws leaves the other waiting for ever. */
    private static List<? extends CounterThread<?>> finish(String name, List<? extends CounterThread<?>> actors)
            throws InterruptedException {
        long startNs = System.nanoTime();
        for (boolean running = true; running; ) {
            running = false;
            for (CounterThread<?> actor : actors) {
                running |= !actor.join(Duration.ofMillis(10));
                if (actor.throwable() != null) {
                    throw new AssertionError(name + " threw", actor.throwable());
                }
            }
            if (running && System.nanoTime() - startNs > HANG.toNanos()) {
                throw new AssertionError(name + " hangs at "
                        + actors.stream()
                                .map(actor -> List.of(actor.getStackTrace()))
                                .toList());
            }
        }
        return actors;
    }

    private static <R> void addOutcomes(CounterThread<R> actor, Map<String, Long> outcomes) {
        for (R outcome : actor.result().elementSet()) {
            outcomes.merge(outcome.toString(), actor.result().count(outcome), Long::sum);
        }
    }

    private static boolean isAcceptable(TestInfo race, String outcome) {
        return race.cases().stream()
                .anyMatch(listed -> listed.expect() == Expect.ACCEPTABLE && listed.matches(outcome));
    }

    /** Outside its launcher, jcstress makes a configuration only from the bytes that it sends to a fork. */
    @SuppressWarnings("EnumOrdinal")
    private static ForkedTestConfig shortConfig(TestInfo race) throws IOException {
        int iterations = 1;
        int footprintMegabytes = 64;
        int strides = 1;
        boolean pinned = false;
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream fields = new DataOutputStream(bytes);
        fields.writeInt(SpinLoopStyle.THREAD_SPIN_WAIT.ordinal());
        fields.writeInt(RACE_MILLIS);
        fields.writeInt(iterations);
        fields.writeUTF(race.generatedRunner());
        fields.writeInt(footprintMegabytes);
        fields.writeInt(STATES_PER_STRIDE);
        fields.writeInt(strides);
        fields.writeBoolean(pinned);
        return new ForkedTestConfig(new DataInputStream(new ByteArrayInputStream(bytes.toByteArray())));
    }
}
