package org.multifair.model;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/// The nine envy notions: an estimate and a relaxation.
public enum Notion implements Condition {
  PESS_WEF(Estimate.PESS, Relaxation.WEF),
  PESS_WEF1(Estimate.PESS, Relaxation.WEF1),
  PESS_WEFX(Estimate.PESS, Relaxation.WEFX),
  AGNO_WEF(Estimate.AGNO, Relaxation.WEF),
  AGNO_WEF1(Estimate.AGNO, Relaxation.WEF1),
  AGNO_WEFX(Estimate.AGNO, Relaxation.WEFX),
  OPT_WEF(Estimate.OPT, Relaxation.WEF),
  OPT_WEF1(Estimate.OPT, Relaxation.WEF1),
  OPT_WEFX(Estimate.OPT, Relaxation.WEFX);

  private final Estimate estimate;
  private final Relaxation relaxation;

  Notion(Estimate estimate, Relaxation relaxation) {
    this.estimate = estimate;
    this.relaxation = relaxation;
  }

  public static Notion of(Estimate estimate, Relaxation relaxation) {
    return Arrays.stream(values())
        .filter(notion -> notion.estimate == estimate && notion.relaxation == relaxation)
        .findFirst()
        .orElseThrow(
            () -> new InputException("estimate must be pess, agno or opt, but was " + estimate));
  }

  /// Parses a `name` such as `agno-wef1`, in any letter case.
  public static Notion parse(String name) {
    for (Notion notion : values()) {
      if (notion.toString().equalsIgnoreCase(name)) {
        return notion;
      }
    }
    throw new InputException(
        "unknown notion \"" + name + "\"; choose from " + Arrays.toString(values()));
  }

  public Estimate estimate() {
    return estimate;
  }

  public Relaxation relaxation() {
    return relaxation;
  }

  @Override
  public Condition forDirection(Direction direction) {
    return direction == Direction.GOODS ? this : new ChoreNotion(this);
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public List<Comparison> comparisons(TreeShape tree, int node) {
    Amount own = Goods.receivedBy(node).total().perWeight(node);
    return Arrays.stream(tree.siblings(node))
        .mapToObj(rival -> {
          Amount envied = relaxation.toRelaxedAmount(Goods.estimated(estimate, node, rival));
          return Comparison.of(node, rival, own, envied.perWeight(rival));
        })
        .toList();
  }

  /// Returns the paper's name, such as `M[agno]-WEF1`.
  @Override
  public String title() {
    return "M[" + estimate + "]-" + relaxation.toString().toUpperCase(Locale.ROOT);
  }

  /// Returns the identifier, such as `agno-wef1`.
  @Override
  public String toString() {
    return estimate + "-" + relaxation;
  }
}
