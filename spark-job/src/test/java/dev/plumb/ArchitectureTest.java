package dev.plumb;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final List<String> LAYERS = Stream.of(
                    "numeric problem formula manifold surrogate probability search io study spark report job ml api cli"
                            .split(" "))
            .map(name -> "dev.plumb." + name + "..")
            .toList();
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.plumb");

    private static String[] layers(int from, int to) {
        return LAYERS.subList(from, to).toArray(String[]::new);
    }

    @Test
    void eachPackageDependsOnlyOnThoseBeforeIt() {
        for (int k = 1; k < LAYERS.size(); k++) {
            noClasses()
                    .that()
                    .resideInAnyPackage(layers(0, k))
                    .should()
                    .dependOnClassesThat()
                    .resideInAPackage(LAYERS.get(k))
                    .check(CLASSES);
        }
    }

    @Test
    void coreKnowsNeitherSparkNorFiles() {
        noClasses()
                .that()
                .resideInAnyPackage(layers(0, LAYERS.indexOf("dev.plumb.io..")))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "org.apache.spark..", "org.apache.hadoop..", "scala..", "com.fasterxml..", "java.nio.file..")
                .check(CLASSES);
    }

    @Test
    void nothingTouchesBreezeOrScalaCollections() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("scala.collection..", "breeze..")
                .check(CLASSES);
    }
}
