/// The steps of a proof, and the certificate that `verifier/verify.py` checks. Not API.
@NullMarked
package org.multifair.solver.internal.certificate;

import org.jspecify.annotations.NullMarked;
