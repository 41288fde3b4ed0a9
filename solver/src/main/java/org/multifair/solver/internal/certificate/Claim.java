package org.multifair.solver.internal.certificate;

import java.util.Optional;
import org.multifair.model.Allocation;
import org.multifair.model.Alpha;
import org.multifair.solver.internal.problem.DecisionProblem;

/// The claim of a certificate: `problem` has no solution.
///
/// @param alpha the problem's α, or infinite if `witness` reaches that, which needs no proof
/// @param witness for an optimum, the allocation whose α or welfare is the problem's threshold
public record Claim(DecisionProblem problem, Alpha alpha, Optional<Allocation> witness) {}
