package org.multifair.model;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/// Bounds a `@ForAll` parameter of type [Hierarchy], [Instance] or [Allocation]. [ModelArbitraries]
/// generates it, and shrinks it when the property fails.
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.PARAMETER, ElementType.TYPE_USE})
public @interface Generated {
  /// The maximum number of leaves.
  int leaves();

  /// The maximum number of goods.
  int goods() default 0;

  Features features() default Features.PLAIN;

  Variant variant() default Variant.GOODS;

  /// The direction of an instance, and whether internal nodes may have rows.
  enum Variant {
    GOODS,
    CHORES,
    /// Goods or chores, often with own rows.
    ANY
  }

  /// What an instance has beyond a tree and utilities.
  enum Features {
    PLAIN,
    COPIES,
    UPPER_LIMITS,
    LOWER_LIMITS,
    /// Upper limits, or lower limits and credits.
    ANY_LIMITS,
    /// Any of the others.
    MIXED
  }
}
