package dev.tenon.perf.internal;

import static com.tngtech.archunit.core.domain.JavaModifier.PROTECTED;
import static com.tngtech.archunit.core.domain.JavaModifier.PUBLIC;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaType;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.tenon.engine.JoinType;
import dev.tenon.memory.internal.vector.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Rules over all modules. They live here because this module sees all the others. */
class ArchitectureTest {
    private static final JavaClasses TENON = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(location -> !location.contains("/dev/tenon/fixtures/"))
            .importPackages("dev.tenon");

    /** What each module may use, directly or through another. */
    private static final Map<String, List<String>> ARROWS = Map.ofEntries(
            Map.entry("memory", List.of()),
            Map.entry("accelerator", List.of("memory")),
            Map.entry("hashing", List.of("memory", "accelerator")),
            Map.entry("spill", List.of("memory")),
            Map.entry("io", List.of("memory")),
            Map.entry("csv", List.of("memory", "io")),
            Map.entry("parquet", List.of("memory", "io")),
            Map.entry("arrow", List.of("memory", "io")),
            Map.entry("json", List.of("memory", "io")),
            Map.entry("jdbc", List.of("memory")),
            Map.entry("excel", List.of("memory", "io")),
            Map.entry("engine", List.of("memory", "accelerator", "hashing", "spill")),
            Map.entry(
                    "cli",
                    List.of("memory", "hashing", "spill", "io", "csv", "parquet", "arrow", "json", "excel", "engine")),
            Map.entry(
                    "perf",
                    List.of(
                            "memory", "hashing", "spill", "io", "csv", "parquet", "arrow", "json", "excel", "engine",
                            "cli")));

    /** The internal packages of a module, lowest first. */
    private static final Map<String, List<String>> LAYERS = Map.of(
            "memory",
                    List.of(
                            "platform",
                            "type",
                            "text",
                            "offheap",
                            "machine",
                            "vector",
                            "json",
                            "scan",
                            "table",
                            "concat"),
            "engine",
                    List.of(
                            "scheduler",
                            "sql",
                            "expr",
                            "rows",
                            "context",
                            "partition",
                            "operator",
                            "operator.output",
                            "operator.sort",
                            "operator.aggregate",
                            "join.inmemory",
                            "join.spilling",
                            "join.ripple",
                            "join.range",
                            "stored",
                            "estimate",
                            "advice",
                            "plan",
                            "bind",
                            "driver"));

    @Test
    void everyClassBelongsToAModule() {
        classes()
                .should()
                .resideInAnyPackage(packages(ARROWS.keySet().stream()))
                .check(TENON);
    }

    @Test
    void modulesDependOnlyAlongTheArrows() {
        ARROWS.forEach((module, allowed) -> noClasses()
                .that()
                .resideInAnyPackage(packages(Stream.of(module)))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(packages(
                        ARROWS.keySet().stream().filter(other -> !other.equals(module) && !allowed.contains(other))))
                .check(TENON));
    }

    /** A public package holds both the entry points and the types that they return, so only the internal ones are ordered. */
    @Test
    void internalPackagesFormNoCycle() {
        slices().matching("dev.tenon.(*).internal.(**)")
                .should()
                .beFreeOfCycles()
                .check(TENON);
    }

    @Test
    void internalPackagesUseOnlyThoseBelowThem() {
        LAYERS.forEach((module, layers) -> {
            List<String> names = layers.stream()
                    .map(layer -> "dev.tenon." + module + ".internal." + layer)
                    .toList();
            classes()
                    .that()
                    .resideInAPackage("dev.tenon." + module + ".internal..")
                    .should()
                    .resideInAnyPackage(names.toArray(String[]::new))
                    .check(TENON);
            for (int layer = 0; layer < names.size() - 1; layer++) {
                noClasses()
                        .that()
                        .resideInAPackage(names.get(layer))
                        .should()
                        .dependOnClassesThat()
                        .resideInAnyPackage(
                                names.subList(layer + 1, names.size()).toArray(String[]::new))
                        .check(TENON);
            }
        });
    }

    @Test
    void oneClassKnowsWhatAJoinTypeEmitsAndPadsItsRows() {
        noClasses()
                .that()
                .resideInAPackage("dev.tenon.engine.internal..")
                .and()
                .haveNameNotMatching(".*\\.(JoinSemantics|MatchSpec)(\\$.*)?")
                .should()
                .accessClassesThat()
                .belongToAnyOf(JoinType.class)
                .check(TENON);
        noClasses()
                .that()
                .resideInAnyPackage("dev.tenon.engine.internal.join..", "dev.tenon.engine.internal.operator..")
                .and()
                .resideOutsideOfPackage("..aggregate")
                .and()
                .doNotHaveSimpleName("JoinOutput")
                .should()
                .callMethod(Vector.class, "fillWithNulls", int.class)
                .check(TENON);
    }

    @Test
    void everyPackageSaysWhatItIsFor() {
        assertThat(TENON.stream()
                        .map(JavaClass::getPackage)
                        .distinct()
                        .filter(own -> !own.getName().endsWith("jmh_generated")))
                .allMatch(own -> own.tryGetPackageInfo().isPresent());
    }

    @Test
    void publishedSignaturesMentionNoInternalType() {
        List<JavaClass> published =
                TENON.stream().filter(ArchitectureTest::isPublished).toList();
        assertThat(published).extracting(JavaClass::getSimpleName).contains("Join", "Table", "Csv", "TableKind");
        for (JavaClass type : published) {
            assertThat(signatureTypes(type))
                    .as("types in the signatures of %s", type.getName())
                    .flatMap(JavaType::getAllInvolvedRawTypes)
                    .noneMatch(ArchitectureTest::isInternal);
        }
    }

    @Test
    void benchmarksUseOnlyTheEnginesPublicApi() {
        noClasses()
                .that()
                .resideInAPackage("dev.tenon.perf..")
                // A paper counts memory in rows, for which users have no setting.
                .and()
                .doNotHaveSimpleName("RowMemory")
                .and()
                .resideOutsideOfPackage("dev.tenon.perf.internal.micro..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.tenon.engine.internal..")
                .check(TENON);
    }

    private static List<JavaType> signatureTypes(JavaClass type) {
        List<JavaType> types = new ArrayList<>(type.getInterfaces());
        type.getSuperclass().ifPresent(types::add);
        types.addAll(type.getTypeParameters());
        type.getFields().stream().filter(ArchitectureTest::isVisible).forEach(field -> types.add(field.getType()));
        for (JavaCodeUnit unit : type.getCodeUnits()) {
            if (isVisible(unit)) {
                types.add(unit.getReturnType());
                types.addAll(unit.getParameterTypes());
                types.addAll(unit.getTypeParameters());
                types.addAll(unit.getExceptionTypes());
            }
        }
        return types;
    }

    private static boolean isPublished(JavaClass type) {
        return !isInternal(type)
                && isVisible(type)
                && type.getEnclosingClass().map(ArchitectureTest::isPublished).orElse(true);
    }

    private static boolean isVisible(HasModifiers member) {
        return member.getModifiers().contains(PUBLIC) || member.getModifiers().contains(PROTECTED);
    }

    private static boolean isInternal(JavaClass type) {
        return (type.getPackageName() + ".").contains(".internal.");
    }

    private static String[] packages(Stream<String> modules) {
        return modules.map(module -> "dev.tenon." + module + "..").toArray(String[]::new);
    }
}
