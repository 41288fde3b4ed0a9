package org.multifair.search.proof;

/// The revision of the proof rules of hunts and bounded proofs.
public final class ProofRules {
  /// Increment this with every fix of a defect that could have produced a wrong proof: a resumed
  /// run then repeats its proofs. A journal without a revision is read as 0.
  public static final int REVISION = 0;

  private ProofRules() {}
}
