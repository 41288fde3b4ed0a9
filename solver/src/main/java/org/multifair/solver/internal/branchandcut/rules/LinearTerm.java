package org.multifair.solver.internal.branchandcut.rules;

import java.math.BigInteger;
import java.util.Optional;
import java.util.OptionalInt;
import org.apache.commons.numbers.fraction.BigFraction;
import org.jspecify.annotations.Nullable;
import org.multifair.model.Amount;
import org.multifair.model.Direction;
import org.multifair.model.Goods;
import org.multifair.model.math.Rationals;
import org.multifair.solver.internal.certificate.Premise;
import org.multifair.solver.internal.certificate.Step;
import org.multifair.solver.internal.problem.DecisionProblem;

/// A linear bound on one term of a comparison: from above on the left-hand side, and from below on
/// the right-hand side.
///
/// For any cap θ ≥ 0, the value of the c highest goods is at most cθ plus each good's excess over
/// θ. That also bounds the c lowest goods, and the remainder without either. For the highest goods
/// the bound is exact when θ is the value of the c-th highest.
public final class LinearTerm {
  /// Stands for no holder or no node.
  public static final int NONE = -1;

  /// Factors are multiples of 2^-62. A product drops 64 bits, so a cut is a quarter of its sum.
  static final int FACTOR_BITS = 62;

  /// The linear form that bounds the term.
  public enum Form {
    /// No term is negative, so 0 is a lower bound on any.
    ZERO,
    /// The value of all the goods, which is an upper bound on any subset.
    TOTAL,
    /// The bound with a cap θ, as the class comment describes.
    CAPPED
  }

  /// A holder's goods, valued by one judge's estimates.
  public record View(int holder, ScaledValueTable.Row row) {}

  public final boolean isLeft;
  public final Form form;
  public final int holder;

  /// The holder whose goods the term excludes, or [#NONE].
  public final int excludedHolder;

  /// Null if each good counts at the utility of whichever leaf receives it.
  public final @Nullable View view;

  /// How many highest or lowest goods the term selects or drops.
  public final int extremeCount;

  /// The node whose total value the term equals, or [#NONE].
  public final int valueNode;

  final Amount.Term term;

  private final CountVariables variables;
  private final ScaledValueTable valueTable;
  private final Amount.Part part;
  private final BigFraction factor;

  /// The factor at the current α, in units of 2^-62 of the cut's scale, rounded down.
  private long scaledFactor;

  /// The values among which the cap is chosen; null unless the form is capped.
  private final ScaledValueTable.@Nullable Row capRow;

  /// The index in `capRow` of the cap: a kind, or without a view, a column.
  private int capKind = Premise.ZERO_CAP;

  /// Whether the term drops only the lowest good, and the holder must have a good of `capKind`.
  private boolean capIsHeld;

  LinearTerm(Amount.Term term, boolean isLeft, BigFraction divisor, ScaledValueTable valueTable) {
    this.term = term;
    this.isLeft = isLeft;
    this.valueTable = valueTable;
    variables = valueTable.variables;
    part = term.part();
    int node = term.goods().holder();
    holder = variables.getHolder(node);
    factor = term.factor(variables.tree).divide(divisor);
    extremeCount = Math.min(term.count(), variables.instance.itemCount());
    excludedHolder = variables.getExcludedHolder(term.goods());
    view =
        switch (term.goods()) {
          case Goods.Received _ ->
              variables.tree.isLeaf(node)
                  ? new View(holder, valueTable.getUtilities(holder))
                  : null;
          case Goods.Estimated(var estimate, int judge, _, _) ->
              new View(holder, valueTable.getEstimates(estimate, judge));
          case Goods.MaximinShare share ->
              throw DecisionProblem.createUnexpectedShareException(share);
        };
    boolean isTotal = part.dropsSelected() && extremeCount == 0;
    valueNode = isTotal && term.goods() instanceof Goods.Received ? node : NONE;
    if (extremeCount == 0) {
      form = isTotal ? Form.TOTAL : Form.ZERO;
    } else if (isLeft != part.dropsSelected()) {
      // The extreme goods count in the envier's favour, so they need an upper bound.
      form = Form.CAPPED;
    } else {
      form = isLeft ? Form.TOTAL : Form.ZERO;
    }
    capRow =
        form != Form.CAPPED ? null : view != null ? view.row : valueTable.getReceivedValues(holder);
  }

  /// Returns the term for the total that `node` receives: on the left for goods, on the right for
  /// chores.
  public static LinearTerm ofValue(int node, ScaledValueTable valueTable) {
    Amount.Term total = Goods.receivedBy(node).total().terms().getFirst();
    boolean isLeft = valueTable.variables.instance.direction() == Direction.GOODS;
    return new LinearTerm(total, isLeft, BigFraction.ONE, valueTable);
  }

  /// Returns whether some cap makes the bound exact at every allocation.
  boolean isTight() {
    return extremeCount == 0 || (form == Form.CAPPED && part.selectsHighest());
  }

  /// Returns the term's factor in `left − alpha · right`, without its sign.
  public BigFraction getFactor(BigFraction alpha) {
    return isLeft ? factor : factor.multiply(alpha);
  }

  /// Returns a number of which the term, times its factor at `alpha`, is always a multiple.
  BigFraction getGranularity(BigFraction alpha) {
    BigInteger denominator =
        view == null
            ? variables.kinds.getDenominator(variables.getNode(holder))
            : view.row.denominator();
    return getFactor(alpha).divide(denominator);
  }

  /// Returns true only if the term is positive in every allocation within `bounds`.
  boolean isPositive(VariableBounds bounds) {
    boolean mayBeUnallocated = view == null && holder == variables.root;
    boolean includesHighest = part.dropsSelected() || (part.selectsHighest() && extremeCount > 0);
    if (excludedHolder != NONE || mayBeUnallocated || !includesHighest) {
      return false;
    }
    ScaledValueTable.Row minValues =
        view != null
            ? view.row
            : valueTable.getEstimates(
                variables.instance.direction().getLowestEstimate(), variables.getNode(holder));
    long minByKind = 0;
    long minBySize = bounds.lower[variables.sizeIndexOf(holder)];
    for (int kindIndex = 0; kindIndex < variables.kindCount; kindIndex++) {
      boolean isValued = minValues.ceilings()[kindIndex] > 0;
      minByKind += isValued ? bounds.lower[variables.indexOf(holder, kindIndex)] : 0;
      minBySize -= isValued ? 0 : bounds.upper[variables.indexOf(holder, kindIndex)];
    }
    return Math.max(minByKind, minBySize) > (part.dropsSelected() ? extremeCount : 0);
  }

  /// Scales the term for cuts that are divided by 2^`shift`, which must be at least its factor.
  void setAlpha(BigFraction alpha, int shift) {
    BigFraction exact = getFactor(alpha);
    int bits = FACTOR_BITS - shift;
    scaledFactor =
        Rationals.floor(
                exact.getNumerator().shiftLeft(Math.max(0, bits)),
                exact.getDenominator().shiftLeft(Math.max(0, -bits)))
            .longValueExact();
  }

  /// Selects the cap that makes the bound tightest at `point`, and returns the bound there.
  double selectCap(double[] point, VariableBounds bounds) {
    if (form == Form.ZERO) {
      return 0;
    }
    double value = 0;
    if (view != null) {
      value = selectCap(view.row, variables.indexOf(holder, 0), point, bounds);
    } else if (capRow != null) {
      value = selectCap(capRow, variables.indexOf(variables.firstOwner[holder], 0), point, bounds);
    } else {
      for (int owner = variables.firstOwner[holder]; owner < variables.endOwner[holder]; owner++) {
        double[] utilities = valueTable.getUtilities(owner).approximate();
        for (int kindIndex = 0, firstVariable = variables.indexOf(owner, 0);
            kindIndex < utilities.length;
            kindIndex++) {
          value += utilities[kindIndex] * point[firstVariable + kindIndex];
        }
      }
    }
    return value * (double) scaledFactor * 0x1p-64;
  }

  /// Selects the cap among the values of `row`, whose counts start at `point[firstVariable]`.
  /// Returns the bound without the term's factor.
  private double selectCap(
      ScaledValueTable.Row row, int firstVariable, double[] point, VariableBounds bounds) {
    double total = 0;
    double extremeSum = 0;
    double remaining = form == Form.CAPPED ? extremeCount : 0;
    setCapKind(Premise.ZERO_CAP);
    for (int kindIndex : row.ranked()) {
      double count =
          point[firstVariable + kindIndex]
              - (excludedHolder == NONE ? 0 : point[variables.indexOf(excludedHolder, kindIndex)]);
      if (count > CountVariables.TOLERANCE) {
        total += count * row.approximate()[kindIndex];
        if (remaining > CountVariables.TOLERANCE) {
          extremeSum += Math.min(count, remaining) * row.approximate()[kindIndex];
          remaining -= count;
          capKind = remaining > CountVariables.TOLERANCE ? Premise.ZERO_CAP : kindIndex;
        }
      }
    }
    if (form != Form.CAPPED) {
      return total;
    }
    if (part == Amount.Part.WITHOUT_LOWEST && extremeCount == 1 && excludedHolder == NONE) {
      // The lowest good's value is at most that of any good that the holder must have.
      for (int kindIndex : row.ascending()) {
        if (bounds.lower[firstVariable + kindIndex] > 0
            && row.approximate()[kindIndex] < extremeSum) {
          extremeSum = row.approximate()[kindIndex];
          capKind = kindIndex;
          capIsHeld = true;
        }
      }
    }
    return isLeft ? extremeSum : total - extremeSum;
  }

  /// Sets the cap to the value of a kind, or to 0 for [Premise#ZERO_CAP] or without a view.
  public void setCapKind(int kindIndex) {
    capKind = view == null ? Premise.ZERO_CAP : kindIndex;
    capIsHeld = false;
  }

  Premise.Cap getCap() {
    return view != null || capKind == Premise.ZERO_CAP
        ? new Premise.Cap(capKind, OptionalInt.empty())
        : new Premise.Cap(
            variables.kindOf(capKind),
            OptionalInt.of(
                variables.getNode(variables.firstOwner[holder] + variables.holderOf(capKind))));
  }

  /// Adds the signed bound to `coefficients`, rounded up, and returns its constant.
  long addToCoefficients(long[] @Nullable [] coefficients, VariableBounds bounds) {
    if (form == Form.ZERO) {
      return 0;
    }
    for (int owner = variables.firstOwner[holder]; owner < variables.endOwner[holder]; owner++) {
      if (excludedHolder == NONE || !variables.isInSubtree(owner, excludedHolder)) {
        long[] sum =
            coefficients[owner] == null ? new long[variables.kindCount] : coefficients[owner];
        coefficients[owner] = sum;
        ScaledValueTable.Row row = view == null ? valueTable.getUtilities(owner) : view.row;
        for (int kindIndex : row.ranked()) {
          if (bounds.upper[variables.indexOf(owner, kindIndex)] > 0) {
            sum[kindIndex] += computeCoefficient(row, kindIndex);
          }
        }
      }
    }
    return capRow == null || capKind == Premise.ZERO_CAP
        ? 0
        : scaleUp(extremeCount * capRow.ceilings()[capKind]);
  }

  /// Returns the signed coefficient of one good of the kind under the current cap, rounded up.
  private long computeCoefficient(ScaledValueTable.Row row, int kindIndex) {
    boolean capped = form == Form.CAPPED && !capIsHeld;
    long capValue =
        capRow == null || !capped || capKind == Premise.ZERO_CAP ? 0 : capRow.floors()[capKind];
    if (isLeft) {
      return scaleUp(Math.max(0, row.ceilings()[kindIndex] - capValue));
    }
    return -Math.multiplyHigh(
        capped ? Math.min(row.floors()[kindIndex], capValue) : row.floors()[kindIndex],
        scaledFactor);
  }

  /// Returns `value` times the term's factor in the cut's scale, rounded up.
  private long scaleUp(long value) {
    return -Math.multiplyHigh(-value, scaledFactor + 1);
  }

  /// Returns a branch on a variable whose change from `point` could make this term more favourable.
  /// If there is none, no allocation within `bounds` improves the term.
  public Optional<Step.Branch> findImprovingBranch(int[] point, VariableBounds bounds) {
    // A monotone term never decreases as goods are added, and ignores goods of value 0.
    boolean monotone = part.selectsHighest() && excludedHolder == NONE;
    int firstHolder = view == null ? variables.firstOwner[holder] : holder;
    int endHolder = view == null ? variables.endOwner[holder] : holder + 1;
    for (int holderIndex = firstHolder; holderIndex < endHolder; holderIndex++) {
      long[] values = (view == null ? valueTable.getUtilities(holderIndex) : view.row).ceilings();
      for (int kindIndex = 0; kindIndex < variables.kindCount; kindIndex++) {
        int variable = variables.indexOf(holderIndex, kindIndex);
        variable =
            excludedHolder != NONE && bounds.isFixed(variable)
                ? variables.indexOf(excludedHolder, kindIndex)
                : variable;
        if (point[variable] < bounds.upper[variable]
            && (!monotone || (isLeft && values[kindIndex] > 0))) {
          return Optional.of(bounds.createBranch(variable, point[variable]));
        }
        if (point[variable] > bounds.lower[variable]
            && (!monotone || (!isLeft && values[kindIndex] > 0))) {
          return Optional.of(bounds.createBranch(variable, point[variable] - 1));
        }
      }
    }
    return Optional.empty();
  }
}
