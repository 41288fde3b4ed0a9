package org.multifair.search.internal.smt;

import de.uni_freiburg.informatik.ultimate.smtinterpol.DefaultLogger;

/// A silent logger that records whether an error occurred. The verdict of SMTInterpol's proof
/// checker ignores invalid steps that it has only logged.
final class ErrorFlagLogger extends DefaultLogger {
  private boolean hasError;

  ErrorFlagLogger() {
    super.setLoglevel(LOGLEVEL_OFF);
  }

  boolean hasError() {
    return hasError;
  }

  @Override
  public void error(String message, Object... parameters) {
    hasError = true;
  }

  @Override
  public void error(Object message) {
    hasError = true;
  }
}
