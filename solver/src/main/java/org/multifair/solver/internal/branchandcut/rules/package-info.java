/// The exact propagators and cuts, which tighten or prune a subproblem in integer arithmetic. Each
/// yields a proof step, which `verifier/rules.py` checks by a rule at least as strong. Not API.
@NullMarked
package org.multifair.solver.internal.branchandcut.rules;

import org.jspecify.annotations.NullMarked;
