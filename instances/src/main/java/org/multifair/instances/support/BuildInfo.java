package org.multifair.instances.support;

import java.io.File;
import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.ZipFile;

/// Identifies this build, for journals and certificates.
public final class BuildInfo {
  public static final String VERSION =
      Objects.toString(BuildInfo.class.getPackage().getImplementationVersion(), "unpackaged");

  private static final String PACKAGES = "org/multifair/";
  private static final int DIGEST_LENGTH = 12;
  private static final String UNKNOWN = "unknown";

  /// The version and a digest of the classes, which distinguishes two builds of one version.
  public static final String ID = VERSION + "+" + computeDigest();

  private BuildInfo() {}

  private static String computeDigest() {
    SortedMap<String, Long> checksums = new TreeMap<>();
    try {
      // One for each module on the class path, so that no module needs to know the later ones.
      for (URL packages :
          Collections.list(BuildInfo.class.getClassLoader().getResources(PACKAGES))) {
        addChecksums(packages, checksums);
      }
    } catch (IOException | URISyntaxException | IllegalArgumentException unreadable) {
      // The digest is informational, so a failure is not an error.
      return UNKNOWN;
    }
    if (checksums.isEmpty()) {
      return UNKNOWN;
    }
    byte[] all = checksums.toString().getBytes(StandardCharsets.UTF_8);
    return UUID.nameUUIDFromBytes(all).toString().replace("-", "").substring(0, DIGEST_LENGTH);
  }

  /// Adds the CRC-32 of each file under `packages`, so that the build time does not affect the
  /// digest.
  private static void addChecksums(URL packages, Map<String, Long> checksums)
      throws IOException, URISyntaxException {
    if (packages.openConnection() instanceof JarURLConnection inJar) {
      try (ZipFile jar = new ZipFile(new File(inJar.getJarFileURL().toURI()))) {
        jar.stream()
            .filter(entry -> !entry.isDirectory() && entry.getName().startsWith(PACKAGES))
            .forEach(entry -> checksums.put(entry.getName(), entry.getCrc()));
      }
      return;
    }
    Path directory = new File(packages.toURI()).toPath();
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        CRC32 checksum = new CRC32();
        checksum.update(Files.readAllBytes(file));
        checksums.put(PACKAGES + directory.relativize(file), checksum.getValue());
      }
    }
  }
}
