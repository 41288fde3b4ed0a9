package org.multifair.instances.generate;

import java.util.List;
import java.util.stream.Stream;

/// The ways to draw utilities. All but the last are the paper's, from its Appendix C.
public enum Model {
  /// Each node's ranking is a Mallows draw around its parent's: φ1 at the root, φ2 below.
  MALLOWS("mallows", "phi1", "phi2"),
  /// Approvals are resampled down the tree, and shape each leaf's Dirichlet draw.
  RESAMPLING("resampling", "p", "phi", "t"),
  /// Approvals are resampled down the tree, and an approved item has its public value.
  COST("cost", "p", "phi"),
  /// Each node's values are its parent's plus Gaussian noise: σ1 at the root, σ2 below.
  CORRELATED("correlated", "sigma1", "sigma2"),
  /// Every utility is uniform in [0, 1), independently.
  UNIFORM("uniform");

  private final String id;

  private final String names;

  Model(String id, String... names) {
    this.id = id;
    this.names = String.join(",", names);
  }

  List<String> getParameterNames() {
    return names.isEmpty() ? List.of() : List.of(names.split(","));
  }

  /// Returns the parameter settings of the paper's study; the only setting for [#UNIFORM].
  public List<Preferences> listStudySettings() {
    if (this == UNIFORM) {
      return List.of(Preferences.of(this));
    }
    boolean usesApprovals = this == RESAMPLING || this == COST;
    return (usesApprovals ? Stream.of(0.3, 0.6, 0.9) : Stream.of(0.2, 0.8))
        .flatMap(first -> Stream.of(0.2, 0.8).map(second -> Preferences.of(this, first, second)))
        .toList();
  }

  @Override
  public String toString() {
    return id;
  }
}
