package org.multifair.solver;

/// An ordered pair of node indices: `envier` compares its bundle with that of `rival`. They are
/// siblings under the paper's notions, and any two nodes under another condition.
public record SiblingPair(int envier, int rival) {}
