package org.multifair.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/// Runs the Unix launchers, in an installation whose only jar refers to the test class path.
class LauncherTest {
  @TempDir Path home;

  @BeforeEach
  void createInstallation() throws IOException {
    Files.copy(
        Path.of("src/main/dist/bin/multifair"),
        Files.createDirectory(home.resolve("bin")).resolve("multifair"));
    // A file with this name disables class-data sharing.
    Files.createFile(home.resolve("cache"));
    var manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest
        .getMainAttributes()
        .put(
            Attributes.Name.CLASS_PATH,
            Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(entry -> Path.of(entry).toUri().toString())
                .collect(Collectors.joining(" ")));
    Path jar = Files.createDirectory(home.resolve("lib")).resolve("classpath.jar");
    new JarOutputStream(Files.newOutputStream(jar), manifest).close();
  }

  private String runScript(String script, int expectedExitCode) throws Exception {
    var process = new ProcessBuilder("sh", "-c", "exec 2>&1; " + script).directory(home.toFile());
    process.environment().put("JAVA_HOME", System.getProperty("java.home"));
    return Subprocesses.run(process, expectedExitCode);
  }

  private void createExecutable(String name, String output) throws IOException {
    Path file = Files.writeString(home.resolve("bin/" + name), "#!/bin/sh\necho '" + output + "'");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.8.0_402-b06", "24.0.2+12"})
  void rejectsOlderJava(String version) throws Exception {
    createExecutable("java", "openjdk full version \"" + version + '"');
    assertThat(runScript("JAVA_HOME=$PWD sh bin/multifair examples", 2))
        .contains("Java 25 or later is required", version);
  }

  @ParameterizedTest
  @CsvSource({"3.9.11, 25.0.1, Maven 3.10 or later", "3.10.0, 21.0.4, Java 25 or later"})
  void checkoutRejectsOlderBuildTools(String maven, String java, String expected) throws Exception {
    createExecutable("mvn", "Apache Maven " + maven + " (0)\nJava version: " + java + ", vendor");
    Files.copy(Subprocesses.REPOSITORY.resolve("multifair"), home.resolve("multifair"));
    assertThat(runScript("PATH=$PWD/bin:$PATH sh multifair examples", 2)).contains(expected);
  }

  @Test
  void exitsWithTwoIfTheJvmCannotStart() throws Exception {
    assertThat(runScript("JAVA_OPTS=-Xmx1k sh bin/multifair examples", 2))
        .contains("cannot start", "heap");
  }

  @Test
  void opensNonAsciiFileNameInMissingLocale() throws Exception {
    String script =
        """
        unset LC_ALL LC_CTYPE
        name=$(printf 'caf\\303\\251.json')
        echo '{"Ann": [1], "Bob": [2]}' >"$name"
        LANG=xx_XX.UTF-8 sh bin/multifair allocate "$name" --json && rm "$name"
        """;
    assertThat(runScript(script, 0)).contains("café.json", "\"allocation\"");
  }
}
