package org.multifair.instances.internal.io;

import java.util.List;
import org.multifair.instances.options.ReaderOptions;

/// A part of a file that has several plausible meanings.
///
/// @param reason what is ambiguous; empty if the reader threw an exception that says so
/// @param alternatives for each meaning, the options that select it. If the reader continued with a
///   provisional meaning, that one is first.
public record Ambiguity(String reason, List<ReaderOptions> alternatives) {}
