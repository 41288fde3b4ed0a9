package org.multifair.search.proof;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import org.jspecify.annotations.Nullable;

/// The record of a proof: which solvers it relies on, and what it leaves open.
///
/// @param provedBy the solvers that refuted a query; empty if exact algebra decided every query
/// @param open the trees and weights that are neither proved nor refuted
/// @param unconfirmed the proved parts that the second solver was asked to confirm and could not
/// @param parts the proved parts, if queries were requested
public record ProofLog(
    @JsonProperty("provedBy") List<String> provedBy,
    @JsonProperty("open") List<String> open,
    @JsonProperty("unconfirmed") List<String> unconfirmed,
    @JsonProperty("parts") List<Part> parts) {
  public static final ProofLog EMPTY = new ProofLog(List.of(), List.of(), List.of(), List.of());

  /// The solver that confirms proofs, and that replaces Z3 where Z3 cannot load.
  public static final String SECOND_SOLVER = "SMTInterpol";

  /// A set of instances that is proved to contain no counterexample.
  ///
  /// @param covers a description of its tree, items and weights
  /// @param queries SMT-LIB scripts, all of which must be unsatisfiable
  /// @param steps the proof for `verifier/verify_hunt.py`, gzipped and in Base64; null if absent
  public record Part(
      @JsonProperty("covers") String covers,
      @JsonProperty("queries") List<String> queries,
      @JsonProperty("steps") @Nullable String steps) {

    public Part {
      queries = List.copyOf(queries);
    }
  }

  public ProofLog {
    provedBy = List.copyOf(provedBy);
    open = List.copyOf(open);
    unconfirmed = List.copyOf(unconfirmed);
    parts = List.copyOf(parts);
  }

  /// Returns the log of a complete proof by `prover`, without parts.
  public static ProofLog ofProver(String prover) {
    return new ProofLog(List.of(prover), List.of(), List.of(), List.of());
  }

  public ProofLog withoutParts() {
    return new ProofLog(provedBy, open, unconfirmed, List.of());
  }

  /// Returns the log of a proof that consists of `logs`.
  public static ProofLog merge(List<ProofLog> logs) {
    return new ProofLog(
        logs.stream().flatMap(log -> log.provedBy.stream()).distinct().toList(),
        logs.stream().flatMap(log -> log.open.stream()).distinct().toList(),
        logs.stream().flatMap(log -> log.unconfirmed.stream()).distinct().toList(),
        logs.stream().flatMap(log -> log.parts.stream()).toList());
  }
}
