package org.multifair.solver.internal.branchandcut.lp;

import java.util.List;
import java.util.Optional;
import org.multifair.solver.internal.branchandcut.rules.Cut;
import org.multifair.solver.internal.branchandcut.rules.LinearTerm;

/// The reason why the checker rejected an allocation.
///
/// @param terms every solution has a more favourable value in one of these
/// @param tieCut excludes all ties at once; valid only where no right-hand term can improve
public record ConflictReason(List<LinearTerm> terms, Optional<Cut> tieCut) {}
