package org.multifair.search;

import org.multifair.model.InputException;
import org.multifair.search.experiment.Experiment;
import org.multifair.search.experiment.Study;
import org.multifair.search.hunt.Hunt;
import org.multifair.search.hunt.HuntJob;
import org.multifair.search.internal.smt.SmtSolver;
import org.multifair.search.run.Codec;
import org.multifair.search.run.Job;
import org.multifair.search.theorems.Validation;

/// Recreates a job from the settings that a journal stores or a cluster sends. It is public only
/// for the command line and the Spark module.
public final class JobFactory {
  private JobFactory() {}

  /// Returns whether Z3's native library loads here; otherwise jobs use the slower SMTInterpol.
  public static boolean isZ3Available() {
    return SmtSolver.isZ3Available();
  }

  /// Returns the job of the given [Job#kind], from `settings` as [Codec] wrote them.
  ///
  /// @throws InputException if `settings` is damaged, or the job contains a caller's code
  public static Job<?> of(String kind, String settings) {
    return switch (kind) {
      case HuntJob.KIND -> new HuntJob(Codec.read(settings, Hunt.class));
      case Validation.KIND -> Validation.of(Codec.read(settings, Validation.Settings.class));
      case Experiment.KIND -> new Experiment(Codec.read(settings, Study.class));
      default ->
          throw new InputException("only the program that started a \"" + kind + "\" can open it");
    };
  }
}
