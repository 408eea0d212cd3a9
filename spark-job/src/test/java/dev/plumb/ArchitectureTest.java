package dev.plumb;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    /** Every package, each before those that may use it. */
    private static final List<String> CORE = List.of(
            "tasks",
            "numeric",
            "gp",
            "gp.regression",
            "gp.kriging",
            "gp.probit",
            "acquisition",
            "problem",
            "problem.expression",
            "problem.execution",
            "experiment",
            "formula",
            "manifold",
            "probability",
            "probability.rare",
            "emulator",
            "surrogate",
            "surrogate.response",
            "surrogate.validation",
            "active",
            "search",
            "search.goal",
            "search.crossentropy",
            "search.gradient",
            "search.sampleaverage",
            "search.sphericalradial",
            "search.arrowhurwicz",
            "search.predicted",
            "search.emulated",
            "search.learn",
            "analysis",
            "calibration",
            "pareto",
            "sampling");

    private static final List<String> JOB = List.of(
            "io.storage",
            "io.output",
            "io.table",
            "io.runs",
            "study",
            "study.model",
            "study.table",
            "study.method",
            "spark",
            "report",
            "job",
            "ml",
            "api",
            "cli");

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.plumb");

    private static List<String> packages() {
        List<String> all = new ArrayList<>(CORE);
        all.addAll(JOB);
        return all;
    }

    private static String packageOf(JavaClass type) {
        return type.getBaseComponentType().getPackageName().replaceFirst("^dev\\.plumb\\.", "");
    }

    @Test
    void everyPackageIsListed() {
        assertEquals(
                new TreeSet<>(packages()),
                CLASSES.stream().map(ArchitectureTest::packageOf).collect(Collectors.toCollection(TreeSet::new)));
    }

    @Test
    void everyPackageSaysWhatItIsFor() {
        assertEquals(
                List.of(),
                packages().stream()
                        .filter(name -> !Files.exists(Path.of(
                                "..",
                                CORE.contains(name) ? "core" : "spark-job",
                                "src/main/java/dev/plumb",
                                name.replace('.', '/'),
                                "package-info.java")))
                        .toList());
    }

    @Test
    void eachPackageUsesOnlyThoseBeforeItAndItsOwnSubPackages() {
        List<String> order = packages();
        Set<String> wrong = new TreeSet<>();
        CLASSES.forEach(type -> type.getDirectDependenciesFromSelf().forEach(dependency -> {
            String from = packageOf(type);
            String to = packageOf(dependency.getTargetClass());
            if (order.indexOf(to) > order.indexOf(from) && !to.startsWith(from + ".")) {
                wrong.add(dependency.getDescription());
            }
        }));
        assertEquals(Set.of(), wrong);
    }

    @Test
    void coreKnowsNeitherSparkNorFiles() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        CORE.stream().map(name -> "dev.plumb." + name).toArray(String[]::new))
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
