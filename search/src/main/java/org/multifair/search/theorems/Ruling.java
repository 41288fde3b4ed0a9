package org.multifair.search.theorems;

import java.util.List;
import java.util.Optional;
import org.multifair.model.Instance;

/// The verdict on a claim.
///
/// @param evidence what supports the verdict, one entry per kind
/// @param counterexample for a refuted universal claim, an instance verified to violate it
public record Ruling(
    Claim claim, Status status, List<Evidence> evidence, Optional<Instance> counterexample) {
  public Ruling {
    evidence = List.copyOf(evidence);
  }

  /// A verdict. "Confirmed" holds only within the bounds that its evidence states.
  public enum Status {
    CONFIRMED("confirmed"),
    REFUTED("refuted"),
    UNKNOWN("unknown"),
    /// The claim passed random tests, which prove nothing, and no proof applies.
    TESTED("tested");

    private final String id;

    Status(String id) {
      this.id = id;
    }

    @Override
    public String toString() {
      return id;
    }
  }

  /// A kind of evidence.
  public enum Kind {
    /// An instance, checked in exact arithmetic.
    WITNESS("witness"),
    /// A proof for all real utilities, up to a size.
    BOUNDED_PROOF("bounded proof"),
    /// Random instances, which prove nothing.
    TEST("test");

    private final String id;

    Kind(String id) {
      this.id = id;
    }

    @Override
    public String toString() {
      return id;
    }
  }

  /// One kind of evidence, with its scope and counts.
  public record Evidence(Kind kind, String detail) {
    @Override
    public String toString() {
      return kind + ": " + detail;
    }
  }
}
