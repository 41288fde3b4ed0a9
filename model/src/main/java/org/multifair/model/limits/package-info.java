/// Feasibility under limits: residual capacities, equivalent items, and completion by a flow.
///
/// Shared between modules; not API.
@NullMarked
package org.multifair.model.limits;

import org.jspecify.annotations.NullMarked;
