package org.multifair.cluster;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import org.multifair.model.DefectException;
import org.multifair.model.InputException;
import org.multifair.search.run.Codec;
import org.multifair.search.run.Job;
import org.multifair.search.run.UnitAttempt;

/// What an executor returns for one work unit. An exception of the unit is a response, and does not
/// fail the task: a retry would only repeat it, or hide a defect.
///
/// @param text the result as [Codec] wrote it, an input error's message, or a defect's stack trace
record TaskResponse(TaskResponse.Kind kind, String text, long durationNanos) {
  enum Kind {
    FINISHED,
    CANCELLED,
    INPUT_ERROR,
    DEFECT
  }

  static TaskResponse of(UnitAttempt<?> attempt) {
    Kind kind = attempt.cancelled() ? Kind.CANCELLED : Kind.FINISHED;
    return new TaskResponse(kind, Codec.write(attempt.result()), attempt.elapsed().toNanos());
  }

  static TaskResponse of(RuntimeException error) {
    if (error instanceof InputException) {
      return new TaskResponse(Kind.INPUT_ERROR, String.valueOf(error.getMessage()), 0);
    }
    StringWriter trace = new StringWriter();
    error.printStackTrace(new PrintWriter(trace));
    return new TaskResponse(Kind.DEFECT, trace.toString(), 0);
  }

  /// Returns the unit's attempt, or throws the exception that it would have thrown locally.
  <R> UnitAttempt<R> toAttempt(Job<R> job) {
    return switch (kind) {
      case INPUT_ERROR -> throw new InputException(text);
      case DEFECT -> throw new DefectException("on an executor: " + text);
      case FINISHED, CANCELLED ->
          new UnitAttempt<>(
              Codec.read(text, job.resultType()),
              Duration.ofNanos(durationNanos),
              kind == Kind.CANCELLED);
    };
  }
}
