package dev.tenon.spark;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.junit.jupiter.api.Test;

class PublicApiOnlyTest {
    @Test
    void thePlugInUsesNoInternalPackageOfAnotherModule() {
        noClasses()
                .should()
                .dependOnClassesThat(
                        resideInAPackage("dev.tenon..internal..").and(resideOutsideOfPackage("dev.tenon.spark..")))
                .check(new ClassFileImporter()
                        .importUrl(TenonExtensions.class
                                .getProtectionDomain()
                                .getCodeSource()
                                .getLocation()));
    }
}
