package org.multifair.search.run;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.multifair.instances.support.AtomicFiles;
import org.multifair.instances.support.BuildInfo;
import org.multifair.instances.support.MessageFormatter;
import org.multifair.model.InputException;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.JsonNode;

/// A run's directory: `run.json` with the settings, and per shard a file `units-I-of-N.jsonl` with
/// one line per finished unit. Reading needs no lock, since only complete lines count.
public final class Journal {
  private static final int FORMAT = 2;
  private static final String HEADER_FILE = "run.json";

  private final Path directory;
  private final Header header;

  /// The content of `run.json`. Format 1 has no `build`, and its `revision` is 0.
  private record Header(
      @JsonProperty("format") int format,
      @JsonProperty("version") String version,
      @JsonProperty("build") @Nullable String build,
      @JsonProperty("revision") int revision,
      @JsonProperty("kind") String kind,
      @JsonProperty("units") long units,
      @JsonProperty("settings") JsonNode settings) {}

  private Journal(Path directory, Header header) {
    this.directory = directory;
    this.header = header;
  }

  /// Returns whether a run has been started in `directory`.
  public static boolean existsIn(Path directory) {
    return Files.exists(directory.resolve(HEADER_FILE));
  }

  /// Opens the journal in `directory`.
  ///
  /// @throws InputException if there is none, or it is damaged or of a newer format
  public static Journal open(Path directory) {
    Path file = directory.resolve(HEADER_FILE);
    if (!Files.exists(file)) {
      throw new InputException(directory + " holds no run: it has no " + HEADER_FILE);
    }
    try {
      JsonNode json = Codec.MAPPER.readTree(Files.readString(file));
      int format = json.path("format").asInt(0);
      if (format < 1 || format > FORMAT) {
        throw new InputException(
            format > FORMAT
                ? file + " has format " + format + ", which needs a newer multifair"
                : file + " is not a multifair run: it has no format");
      }
      for (String key : List.of("version", "kind", "units", "settings")) {
        if (!json.hasNonNull(key)) {
          throw new InputException(file + " is damaged: it has no \"" + key + '"');
        }
      }
      return new Journal(directory, Codec.MAPPER.treeToValue(json, Header.class));
    } catch (JacksonException error) {
      throw new InputException(file + " is damaged: " + error.getOriginalMessage(), error);
    } catch (IOException error) {
      throw AtomicFiles.createException("cannot read", file, error);
    }
  }

  /// Opens the journal of `job` in `directory`, and creates it if there is none.
  static Journal openOrCreate(Job<?> job, Path directory, Consumer<String> warnings) {
    // List units first: a shard that starts concurrently writes its header before any unit.
    boolean hasUnits = Files.isDirectory(directory) && !listUnitFiles(directory).isEmpty();
    if (!existsIn(directory)) {
      if (hasUnits) {
        throw new InputException(
            directory
                + " contains units but no "
                + HEADER_FILE
                + ", so their settings are unknown");
      }
      Header header =
          new Header(
              FORMAT,
              BuildInfo.VERSION,
              BuildInfo.ID,
              job.revision(),
              job.kind(),
              job.size(),
              toJsonTree(job.settings()));
      AtomicFiles.writeIfAbsent(directory.resolve(HEADER_FILE), Codec.write(header) + "\n");
    }
    Journal journal = open(directory);
    journal.requireSameJob(journal.resumeJob(job));
    if (!journal.header.version().equals(BuildInfo.VERSION)) {
      warnings.accept(
          "version %s started the run in %s, and this is %s"
              .formatted(journal.header.version(), directory, BuildInfo.VERSION));
    }
    return journal;
  }

  /// Converts `settings` through text, so that numbers compare as they will be read back.
  private static JsonNode toJsonTree(Object settings) {
    return Codec.read(Codec.write(settings), JsonNode.class);
  }

  /// Returns `job` with its units numbered as in this journal.
  private <R> Job<R> resumeJob(Job<R> job) {
    try {
      return header.kind().equals(job.kind()) ? job.resuming(getSettings()) : job;
    } catch (InputException _) {
      return job;
    }
  }

  /// Rejects a journal of another job, whose units could add up to a wrong "none" for `job`.
  private void requireSameJob(Job<?> job) {
    List<String> differences = new ArrayList<>();
    if (header.kind().equals(job.kind())) {
      collectDifferences(
          "",
          readSettingsWithDefaults(job.settings().getClass()),
          toJsonTree(job.settings()),
          differences);
    } else {
      differences.add("its kind is " + header.kind());
    }
    if (!differences.isEmpty()) {
      throw new InputException(
          "%s contains a run with other settings (%s); repeat its command, or choose another directory"
              .formatted(directory, String.join("; ", differences)));
    }
    if (header.units() != job.size()) {
      throw new InputException(
          "version %s split the run in %s into %s units, but this one makes %s; use that version"
              .formatted(header.version(), directory, header.units(), job.size()));
    }
  }

  /// Returns the stored settings, with defaults for those that a later release added.
  private JsonNode readSettingsWithDefaults(Class<?> type) {
    try {
      return toJsonTree(Codec.read(getSettings(), type));
    } catch (InputException _) {
      return header.settings();
    }
  }

  private static void collectDifferences(
      String name, JsonNode stored, JsonNode current, List<String> differences) {
    if (stored.isObject() && current.isObject()) {
      Set<String> keys = new LinkedHashSet<>();
      keys.addAll(stored.propertyNames());
      keys.addAll(current.propertyNames());
      keys.forEach(
          key -> collectDifferences(key, stored.path(key), current.path(key), differences));
    } else if (!stored.equals(current)) {
      boolean isShort = stored.toString().length() + current.toString().length() < 120;
      differences.add(
          isShort ? name + " is " + stored + " there and " + current + " here" : name + " differs");
    }
  }

  /// Returns the [Job#kind] of the stored job.
  public String getKind() {
    return header.kind();
  }

  /// Returns the [Job#settings] as [Codec] wrote them.
  public String getSettings() {
    return header.settings().toString();
  }

  /// Returns the merged results of all shards. Damaged lines, and proofs of a lower [Job#revision],
  /// are skipped and reported to `warnings`.
  ///
  /// @throws InputException if the journal was written for another job
  public <R> JobResults<R> read(Job<R> job, Consumer<String> warnings) {
    Job<R> stored = resumeJob(job);
    requireSameJob(stored);
    JobResults<R> results = new JobResults<>(stored);
    readInto(results, warnings);
    return results;
  }

  /// Merges all shards into `results` as [#read] does, without comparing the settings.
  <R> void readInto(JobResults<R> results, Consumer<String> warnings) {
    Job<R> job = results.getJob();
    Set<Long> outdated = new HashSet<>();
    for (Path file : listUnitFiles(directory)) {
      JournalLine.forEachIn(
          file,
          (line, text, lineNumber) -> {
            Optional<JournalEntry<R>> entry = parseEntry(text, job);
            if (entry.isEmpty()) {
              warnings.accept("%s: line %s is damaged and was skipped".formatted(file, lineNumber));
            } else if (entry.get().isOutdated(job)) {
              outdated.add(entry.get().unit());
            } else {
              addEntry(entry.get(), line, results);
            }
          });
    }
    outdated.removeIf(results::hasEntry);
    if (!outdated.isEmpty()) {
      warnings.accept(
          "%s: %s proved under a revision below %s must be repeated; the journal keeps the old lines"
              .formatted(
                  directory,
                  MessageFormatter.formatCount(outdated.size(), "unit"),
                  job.revision()));
    }
  }

  /// Writes `entries` to disk, and then adds them to `results`.
  <R> void append(List<JournalEntry<R>> entries, JournalWriter writer, JobResults<R> results) {
    List<JournalLine> lines = writer.append(entries);
    for (int index = 0; index < entries.size(); index++) {
      addEntry(entries.get(index), lines.get(index), results);
    }
  }

  private <R> void addEntry(JournalEntry<R> entry, JournalLine line, JobResults<R> results) {
    // The supplier must not capture `entry`, whose full result is to be garbage-collected.
    long unit = entry.unit();
    results.add(entry, () -> rereadResult(unit, line, results.getJob()));
  }

  private <R> R rereadResult(long unit, JournalLine line, Job<R> job) {
    return parseEntry(line.read(), job)
        .filter(entry -> entry.unit() == unit)
        .map(JournalEntry::result)
        .orElseThrow(() ->
            new InputException(
                "%s: the line of unit %s has changed since it was read; repeat the command"
                    .formatted(line.file(), unit)));
  }

  /// Returns empty if the checksum or JSON of `line` is invalid, or its unit is out of range.
  private <R> Optional<JournalEntry<R>> parseEntry(String line, Job<R> job) {
    JavaType type =
        Codec.MAPPER.getTypeFactory().constructParametricType(JournalEntry.class, job.resultType());
    try {
      Optional<String> json = JournalWriter.stripChecksum(line);
      JournalEntry<R> entry = json.isEmpty() ? null : Codec.MAPPER.readValue(json.get(), type);
      return Optional.ofNullable(entry)
          .filter(parsed -> parsed.unit() >= 0 && parsed.unit() < header.units());
    } catch (JacksonException _) {
      return Optional.empty();
    }
  }

  private static List<Path> listUnitFiles(Path directory) {
    try (Stream<Path> files = Files.list(directory)) {
      return files
          .filter(file -> file.getFileName().toString().matches("units-\\d+-of-\\d+\\.jsonl"))
          .sorted()
          .toList();
    } catch (IOException error) {
      throw AtomicFiles.createException("cannot read", directory, error);
    }
  }

  JournalWriter openWriter(Shard shard) {
    return new JournalWriter(directory, shard);
  }
}
