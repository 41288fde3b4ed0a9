package org.multifair.search.hunt;

import com.fasterxml.jackson.annotation.JsonProperty;

/// Options of the exact method. [HuntJob#getProofSummary] reports what could not be confirmed.
///
/// @param confirms whether SMTInterpol's proof checker verifies each refutation
/// @param keepsQueries whether results contain each refuted query as SMT-LIB, and its proof steps
///   where the verifier supports the hunt
/// @param splitsTrees whether a hard tree is split into several units, by weight region or by cube
public record ProofOptions(
    @JsonProperty("confirms") boolean confirms,
    @JsonProperty("keepsQueries") boolean keepsQueries,
    @JsonProperty("splitsTrees") boolean splitsTrees) {
  public static final ProofOptions DEFAULT = new ProofOptions(false, false, true);

  /// The options of journals of release 0.1.0: whole trees, and integer weights one by one.
  static final ProofOptions FIRST_RELEASE = new ProofOptions(false, false, false);
}
