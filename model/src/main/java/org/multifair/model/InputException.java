package org.multifair.model;

import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/// Invalid input: a file, an option, or an argument of a public method.
///
/// The message reads "source: location: reason", without the parts that are unknown. The command
/// line exits with 2 for this exception; a plain [IllegalArgumentException] is a defect.
public class InputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  private final @Nullable String source;
  private final String location;
  private final String reason;

  /// Reports invalid input whose source the caller does not know.
  public InputException(String reason) {
    super(reason);
    source = null;
    location = "";
    this.reason = reason;
  }

  /// Reports invalid input that was detected as `cause`.
  public InputException(String reason, Throwable cause) {
    super(reason, cause);
    source = null;
    location = "";
    this.reason = reason;
  }

  /// Reports an error in `source` as a whole.
  public InputException(String source, String reason) {
    this(source, "", reason);
  }

  /// Reports an error at a `location` in `source`, such as "line 3, column 7"; it may be empty.
  public InputException(String source, String location, String reason) {
    super(source + ": " + (location.isEmpty() ? "" : location + ": ") + reason);
    this.source = source;
    this.location = location;
    this.reason = reason;
  }

  /// Returns the file or option that the message starts with, if any.
  public Optional<String> getSource() {
    return Optional.ofNullable(source);
  }

  /// Returns the location in the source, or an empty string.
  public String getLocation() {
    return location;
  }

  /// Returns the message without its source and location.
  public String getReason() {
    return reason;
  }

  /// Returns this error located in `source`, or unchanged if it already has a source.
  public InputException withSource(String source, String location) {
    return this.source == null ? new InputException(source, location, getMessage()) : this;
  }

  @Override
  public String getMessage() {
    return Objects.requireNonNull(super.getMessage());
  }
}
