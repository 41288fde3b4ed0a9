package org.multifair.cli;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.name;
import static com.tngtech.archunit.core.domain.properties.HasOwner.Predicates.With.owner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.multifair.model.CancellationToken;
import org.multifair.model.InputException;

/// Enforces the layers of `docs/architecture.md`. A new package needs no change here.
class ArchitectureTest {
  /// Each module may use only earlier ones. Maven ensures that the other modules come after these.
  private static final List<String> MODULES =
      List.of("model", "algorithms", "instances", "solver", "search", "cli");

  private static final List<String> CLI_LAYERS = List.of("text", "report", "commands", "server");

  private static final JavaClasses MAIN_CLASSES =
      new ClassFileImporter()
          .withImportOption(location -> isMainClass(location.asURI().toString()))
          .importPackages("org.multifair");

  /// Returns whether `classUri` was compiled from a main source of the module in its package name.
  private static boolean isMainClass(String classUri) {
    String name = classUri.replaceAll(".*/org/multifair/|(\\$.*)?\\.class$", "");
    String module = name.replaceAll("/.*", "");
    return MODULES.contains(module)
        && Files.exists(Path.of("..", module, "src/main/java/org/multifair", name + ".java"));
  }

  @Test
  void modulesDependOnlyOnEarlierModules() {
    assertThat(findLayerViolations("org.multifair.", MODULES)).isEmpty();
  }

  @Test
  void cliPackagesDependOnlyOnEarlierLayers() {
    assertThat(findLayerViolations("org.multifair.cli.", CLI_LAYERS)).isEmpty();
  }

  /// Every package may cancel work and reject input, even those that `model` itself uses.
  @Test
  void packagesFormNoCycle() {
    slices()
        .matching("org.multifair.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(
            alwaysTrue(), belongToAnyOf(CancellationToken.class, InputException.class))
        .check(MAIN_CLASSES);
  }

  /// Otherwise one bug could affect both engines of `--confirm`.
  @Test
  void backtrackingSharesNoPruningWithTheOtherEngines() {
    Set<String> shared = findInternalClassesUsedBy("backtracking");
    shared.retainAll(findInternalClassesUsedBy("mip", "branchandcut"));
    // The decision problem and its checker, and the budget and result types of every engine.
    assertThat(shared)
        .isSubsetOf(
            "DecisionProblem",
            "ThresholdType",
            "NodePair",
            "Prover",
            "SearchResult",
            "SolverComponent",
            "Budget",
            "EffortMeter",
            "TooLargeException")
        .contains("DecisionProblem");
  }

  /// Returns the names of the classes in the solver's `packages`, and of the internal ones they
  /// use.
  private static Set<String> findInternalClassesUsedBy(String... packages) {
    String pattern = "org.multifair.solver.internal.(" + String.join("|", packages) + ").*";
    return MAIN_CLASSES.stream()
        .filter(type -> type.getPackageName().matches(pattern))
        .filter(type -> !type.getSimpleName().equals("package-info"))
        .flatMap(type ->
            Stream.concat(
                Stream.of(type),
                type.getAccessesFromSelf().stream().map(JavaAccess::getTargetOwner)))
        .filter(type -> type.getPackageName().matches("org.multifair.*(internal|limits|maximin).*"))
        .map(type -> type.getName().replaceAll(".*\\.|\\$.*", ""))
        .collect(Collectors.toSet());
  }

  @Test
  void noModuleUsesAnotherModulesInternals() {
    for (String module : MODULES) {
      noClasses()
          .that()
          .resideOutsideOfPackage("org.multifair." + module + "..")
          .should()
          .dependOnClassesThat()
          .resideInAPackage("org.multifair." + module + "..internal..")
          .check(MAIN_CLASSES);
    }
  }

  /// Stored and printed names come from explicit strings, so that renaming a constant is safe.
  @Test
  void noEnumIsConvertedByItsJavaName() {
    noClasses()
        .should()
        .callMethodWhere(target(name("name")).and(target(owner(assignableTo(Enum.class)))))
        .check(MAIN_CLASSES);
  }

  @Test
  void everyPackageIsDocumented() {
    for (String name : MAIN_CLASSES.stream().map(JavaClass::getPackageName).distinct().toList()) {
      Path sources = Path.of("..", name.split("\\.")[2], "src/main/java");
      assertThat(sources.resolve(name.replace('.', '/') + "/package-info.java")).exists();
    }
  }

  /// Returns the dependencies on a later one of `layers`, which are the packages under `prefix`.
  private static List<String> findLayerViolations(String prefix, List<String> layers) {
    Function<JavaClass, Integer> layerIndex =
        type -> layers.indexOf(type.getPackageName().replace(prefix, "").replaceAll("\\..*", ""));
    assertThat(MAIN_CLASSES.stream().map(layerIndex).filter(index -> index >= 0).distinct())
        .hasSameSizeAs(layers);
    return MAIN_CLASSES.stream()
        .filter(type -> layerIndex.apply(type) >= 0)
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
        .filter(dependency ->
            layerIndex.apply(dependency.getTargetClass())
                > layerIndex.apply(dependency.getOriginClass()))
        .map(Dependency::getDescription)
        .toList();
  }
}
