package org.multifair.cli.text;

import picocli.CommandLine.IVersionProvider;

/// The product's name and version, from the jar's manifest.
public final class Version implements IVersionProvider {
  public static String getVersionLine() {
    String version = Version.class.getPackage().getImplementationVersion();
    return "multifair " + (version == null ? "(not packaged)" : version);
  }

  @Override
  public String[] getVersion() {
    return new String[] {getVersionLine()};
  }
}
