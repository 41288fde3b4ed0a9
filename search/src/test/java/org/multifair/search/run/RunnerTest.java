package org.multifair.search.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.multifair.algorithms.Deadline;
import org.multifair.instances.Catalogue;
import org.multifair.instances.support.BuildInfo;
import org.multifair.model.Alpha;
import org.multifair.model.Notion;
import org.multifair.search.hunt.Find;
import org.multifair.search.hunt.Hunt;
import org.multifair.search.hunt.HuntJob;
import org.multifair.search.hunt.HuntResult;
import org.multifair.search.hunt.ProofOptions;
import org.multifair.search.hunt.Scope;
import org.multifair.search.proof.ProofLog;
import org.multifair.search.proof.RealWeights;

class RunnerTest {
  @TempDir Path directory;

  private final Collection<Long> started = new ConcurrentLinkedQueue<>();
  private final List<String> warnings = new ArrayList<>();

  record Settings(int units, int last) {}

  record Square(long value, boolean settled) {}

  /// Returns a job whose unit 3 is settled only with a timeout of at least two seconds.
  private Job<Square> createSquaresJob(int unitCount, int last) {
    return new Job<>() {
      @Override
      public String kind() {
        return "squares";
      }

      @Override
      public Object settings() {
        return new Settings(unitCount, last);
      }

      @Override
      public long size() {
        return unitCount;
      }

      @Override
      public Class<Square> resultType() {
        return Square.class;
      }

      @Override
      public Square run(long index, TimeLimits timeLimits) {
        started.add(index);
        return new Square(
            index * index,
            index != 3
                || timeLimits.timeout().map(timeout -> timeout.toSeconds() >= 2).orElse(true));
      }

      @Override
      public boolean isSettled(Square square) {
        return square.settled();
      }

      @Override
      public boolean isTerminal(Square square) {
        return square.value() == (long) last * last;
      }
    };
  }

  private Runner createRunner(Shard shard, int timeoutSeconds) {
    started.clear();
    TimeLimits timeLimits =
        new TimeLimits(Deadline.never(), Optional.of(Duration.ofSeconds(timeoutSeconds)));
    return new Runner(
        WorkerPool.local(3), timeLimits, Optional.of(directory), shard, warnings::add);
  }

  @Test
  void retriesUnknownUnitOnlyWithLongerTimeout() {
    assertThat(createRunner(Shard.WHOLE, 1).run(createSquaresJob(6, 99)).countSettled())
        .isEqualTo(5);
    createRunner(Shard.WHOLE, 1).run(createSquaresJob(6, 99));
    assertThat(started).isEmpty();
    assertThat(createRunner(Shard.WHOLE, 2).run(createSquaresJob(6, 99)).countSettled())
        .isEqualTo(6);
    assertThat(started).containsExactly(3L);
    assertThat(Journal.open(directory).read(createSquaresJob(6, 99), warnings::add).countSettled())
        .isEqualTo(6);
  }

  @Test
  void shardsAddUpToTheWholeRun() {
    assertThat(createRunner(new Shard(2, 3), 2).run(createSquaresJob(10, 99)).loadAll())
        .containsOnlyKeys(1L, 4L, 7L);
    createRunner(new Shard(1, 3), 2).run(createSquaresJob(10, 99));
    assertThat(createRunner(new Shard(1, 2), 2).run(createSquaresJob(10, 99)).countFinished())
        .isEqualTo(9);
    assertThat(started).containsExactlyInAnyOrder(2L, 8L);
    assertThat(createRunner(new Shard(3, 3), 2).run(createSquaresJob(10, 99)).loadAll())
        .isEqualTo(Runner.local().run(createSquaresJob(10, 99)).loadAll());
  }

  @Test
  void terminalResultEndsRunAfterEarlierUnits() {
    assertThat(createRunner(Shard.WHOLE, 2).run(createSquaresJob(1_000_000, 4)).loadAll())
        .containsOnlyKeys(0L, 1L, 2L, 3L, 4L);
  }

  @Test
  void recoversFromIncompleteAndDamagedLines() throws IOException {
    createRunner(Shard.WHOLE, 2).run(createSquaresJob(6, 99));
    Path file = directory.resolve("units-1-of-1.jsonl");
    String text = Files.readString(file);
    Files.writeString(file, text.replace("\"value\":16", "\"value\":17"));
    Files.writeString(file, text.substring(0, 30), StandardOpenOption.APPEND);
    assertThat(createRunner(Shard.WHOLE, 2).run(createSquaresJob(6, 99)).loadAll().get(4L).value())
        .isEqualTo(16);
    assertThat(started).containsExactly(4L);
    assertThat(warnings).singleElement().asString().contains("units-1-of-1.jsonl: line", "damaged");
    assertThat(Journal.open(directory).read(createSquaresJob(6, 99), _ -> {}).countSettled())
        .isEqualTo(6);
  }

  private static ProofLog loadProofLog(JobResults<HuntJob.UnitResult> results) {
    return ProofLog.merge(
        results.loadAll().values().stream().map(HuntJob.UnitResult::proof).toList());
  }

  @Test
  void loadsProofsFromJournalOnDemand() throws IOException {
    Scope scope = Scope.upTo(3, 3).withRealWeights(RealWeights.ALL);
    Hunt hunt = Hunt.of(Hunt.Target.EXISTENCE, Notion.AGNO_WEF1, scope);
    HuntJob job = new HuntJob(hunt.withProofOptions(new ProofOptions(false, true, true)));
    ProofLog inMemory = loadProofLog(Runner.local().run(job));
    assertThat(inMemory.parts()).isNotEmpty().allMatch(part -> part.steps() != null);

    createRunner(new Shard(2, 2), 60).run(job);
    JobResults<HuntJob.UnitResult> resumed = createRunner(Shard.WHOLE, 60).run(job);
    assertThat(resumed.getAbridged().values()).allMatch(unit -> unit.proof().parts().isEmpty());
    assertThat(resumed.loadAll().values()).noneMatch(unit -> unit.proof().parts().isEmpty());
    assertThat(loadProofLog(resumed)).isEqualTo(inMemory);

    Path file = directory.resolve("units-2-of-2.jsonl");
    Files.writeString(file, Files.readString(file).replace("items", "goods"));
    assertThatThrownBy(() -> loadProofLog(resumed)).hasMessageContaining("has changed since");
  }

  @Test
  void repeatsProofOfLowerRevisionAndKeepsItsLine() throws IOException {
    Hunt hunt = Hunt.of(Hunt.Target.EXISTENCE, Notion.AGNO_WEF, Scope.of("(,)", 1));
    HuntJob job = new HuntJob(hunt.withMethod(Hunt.Method.EXACT));
    Journal journal = Journal.openOrCreate(job, directory, warnings::add);
    var wrongProof = new HuntJob.UnitResult(true, null, Alpha.ONE);
    try (JournalWriter writer = journal.openWriter(Shard.WHOLE)) {
      writer.append(
          List.of(new JournalEntry<>(0, 1, -1, "faulty", job.revision() - 1, wrongProof)));
    }
    assertThat(job.aggregate(journal.read(job, warnings::add)))
        .isInstanceOf(HuntResult.Unknown.class);
    assertThat(warnings).singleElement().asString().contains("1 unit proved", "must be repeated");

    assertThat(job.aggregate(createRunner(Shard.WHOLE, 60).run(job)))
        .isInstanceOf(HuntResult.Found.class);
    warnings.clear();
    assertThat(job.aggregate(journal.read(job, warnings::add)))
        .isInstanceOf(HuntResult.Found.class);
    assertThat(warnings).isEmpty();
    String stamp = "\"build\":\"%s\",\"revision\":%s".formatted(BuildInfo.ID, job.revision());
    assertThat(BuildInfo.ID).matches(".+\\+[0-9a-f]{12}");
    assertThat(directory.resolve("run.json")).content().contains(stamp);
    assertThat(Files.readAllLines(directory.resolve("units-1-of-1.jsonl")))
        .satisfiesExactly(
            old -> assertThat(old).contains("faulty"),
            redone -> assertThat(redone).contains(stamp));
  }

  @Test
  void acceptsCounterexampleOfLowerRevision() {
    HuntJob job = new HuntJob(Hunt.of(Hunt.Target.EXISTENCE, Notion.AGNO_WEF, Scope.of("(,)", 1)));
    HuntJob.UnitResult found = Runner.local().run(job).loadAll().lastEntry().getValue();
    assertThat(found.counterexample()).isNotNull();
    assertThat(new JournalEntry<>(0, 1, -1, "faulty", job.revision() - 1, found).isOutdated(job))
        .isFalse();
  }

  @Test
  void rejectsOtherSettingsSecondWriterAndNewerFormat() throws IOException {
    createRunner(Shard.WHOLE, 2).run(createSquaresJob(6, 99));
    assertThatThrownBy(() -> createRunner(Shard.WHOLE, 2).run(createSquaresJob(7, 99)))
        .hasMessageContaining("units is 6 there and 7 here");
    JournalWriter first = Journal.open(directory).openWriter(Shard.WHOLE);
    assertThatThrownBy(() -> createRunner(Shard.WHOLE, 2).run(createSquaresJob(6, 99)))
        .hasMessageContaining("another process");
    first.close();
    Path header = directory.resolve("run.json");
    Files.writeString(header, Files.readString(header).replace("\"format\":2", "\"format\":3"));
    assertThatThrownBy(() -> Journal.open(directory)).hasMessageContaining("newer");
  }

  @Test
  void distinguishesZeroTimeoutFromCancellation() {
    assertThat(createRunner(Shard.WHOLE, 0).run(createSquaresJob(6, 99)).countFinished())
        .isEqualTo(6);
    createRunner(Shard.WHOLE, 0).run(createSquaresJob(6, 99));
    assertThat(started).isEmpty();
  }

  /// Without the termination signal, the second shard would run for days.
  @Test
  @Timeout(60)
  void shardStopsWhenAnotherShardEndsTheJob() {
    Job<Square> job = createSquaresJob(Integer.MAX_VALUE, 4);
    Runner other = createRunner(new Shard(1, 2), 2);
    JobResults<Square> results = createRunner(new Shard(2, 2), 2).run(job, _ -> other.run(job));
    assertThat(results.loadAll()).containsOnlyKeys(0L, 1L, 2L, 3L, 4L);
  }

  @Test
  void mergeKeepsCounterexampleAndEarlierTimeout() {
    HuntJob job =
        new HuntJob(
            Hunt.of(Hunt.Target.MWRR, Notion.AGNO_WEF1, Scope.upTo(2, 2))
                .withMethod(Hunt.Method.EXACT)
                .forWorst()
                .withRounds(1));
    Find counterexample =
        new Find(Catalogue.find("theorem-5").orElseThrow(), Alpha.ZERO, List.of());
    var unknown =
        new JournalEntry<>(0, 1, 1, null, 0, new HuntJob.UnitResult(false, null, Alpha.ZERO));
    var interrupted =
        new JournalEntry<>(
            0, 900, 0, null, 0, new HuntJob.UnitResult(false, counterexample, Alpha.ZERO));
    assertThat(List.of(unknown.merge(interrupted, job), interrupted.merge(unknown, job)))
        .containsOnly(new JournalEntry<>(0, 1, 1, null, 0, interrupted.result()));
  }

  @Test
  void rejectsJournalWithDifferentUnits() throws IOException {
    createRunner(Shard.WHOLE, 2).run(createSquaresJob(6, 99));
    assertThatThrownBy(() -> Journal.open(directory).read(createSquaresJob(6, 98), warnings::add))
        .hasMessageContaining("last is 99 there and 98 here");
    Path header = directory.resolve("run.json");
    Files.writeString(header, Files.readString(header).replaceFirst("\"units\":6", "\"units\":7"));
    assertThatThrownBy(() -> Journal.open(directory).read(createSquaresJob(6, 99), warnings::add))
        .hasMessageContaining("into 7 units");
    Files.writeString(header, "{\"format\":1}");
    assertThatThrownBy(() -> Journal.open(directory)).hasMessageContaining("run.json is damaged");
  }

  @Test
  void resumesOlderRunThatLacksNewSetting() throws IOException {
    Files.writeString(
        directory.resolve("run.json"),
        """
        {"format":1,"version":"0.0.1","kind":"squares","units":6,"settings":{"units":6}}
        """);
    assertThat(createRunner(Shard.WHOLE, 2).run(createSquaresJob(6, 0)).loadAll())
        .containsOnlyKeys(0L);
    assertThat(warnings).singleElement().asString().contains("version 0.0.1 started");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void rejectedWriterDoesNotReleaseExistingLock() throws IOException {
    createRunner(Shard.WHOLE, 2).run(createSquaresJob(6, 99));
    String inode =
        ":" + Files.getAttribute(directory.resolve("units-1-of-1.lock"), "unix:ino") + " ";
    Path alias = Files.createSymbolicLink(directory.resolve("alias"), directory);
    try (JournalWriter first = Journal.open(directory).openWriter(Shard.WHOLE)) {
      assertThatThrownBy(() -> Journal.open(alias).openWriter(Shard.WHOLE))
          .hasMessageContaining("another process");
      assertThat(Files.readString(Path.of("/proc/locks"))).contains(inode);
    }
    assertThat(createRunner(Shard.WHOLE, 2).run(createSquaresJob(6, 99)).countSettled())
        .isEqualTo(6);
  }

  @Test
  void writerFailsAfterLosingLock() throws IOException {
    createRunner(Shard.WHOLE, 2).run(createSquaresJob(6, 99));
    try (JournalWriter writer = Journal.open(directory).openWriter(Shard.WHOLE)) {
      writer.append(List.of());
      assertThat(directory.resolve("units-1-of-1.lock")).as("NFS needs a write").isNotEmptyFile();
      Files.writeString(directory.resolve("units-1-of-1.jsonl"), "\n", StandardOpenOption.APPEND);
      assertThatThrownBy(() -> writer.append(List.of())).hasMessageContaining("has written to it");
    }
    try (JournalWriter writer = Journal.open(directory).openWriter(Shard.WHOLE)) {
      Files.delete(directory.resolve("units-1-of-1.lock"));
      assertThatThrownBy(() -> writer.append(List.of())).hasMessageContaining("lock is lost");
    }
  }
}
