# shellcheck shell=bash
# Shared setup of the scripts that test long runs. They run in a temporary directory, with the
# archive's 'multifair' on PATH. On exit, every process that they started is killed.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
work=$(mktemp -d)
unset JAVA_TOOL_OPTIONS JDK_JAVA_OPTIONS

fail() {
  echo "${0##*/}: $*" >&2
  exit 1
}

# Prints the last lines of each captured stderr file.
print_stderr_tail() {
  tail -n 15 ./*err | cut -c -300
}

log_progress() {
  echo "${0##*/}: $* (${SECONDS} s)"
}

# kill_process_tree PID: suspends each process first, so that it cannot start another child.
kill_process_tree() {
  kill -STOP "$1" 2>/dev/null || return 0
  for child in $(pgrep -P "$1"); do kill_process_tree "$child"; done
  kill -KILL "$1"
}

kill_jobs() {
  for job in $(jobs -p); do kill_process_tree "$job"; done
  wait
} 2>/dev/null

clean_up() {
  kill_jobs
  chmod -R u+w "$work"
  rm -rf "$work"
}
trap clean_up EXIT
trap 'exit 130' INT TERM HUP

archive=$(find "$root/cli/target" -maxdepth 1 -name 'multifair-*.zip' | sort -V | tail -1)
[ -f "$archive" ] || fail "there is no archive; run 'mvn package' first"
cd "$work" || exit
chmod 755 .
unzip -q "$archive"
PATH=$(echo "$work"/multifair-*/bin):$PATH
# A killed JVM does not delete the native libraries that it extracted.
mkdir -m 1777 tmp
export JAVA_OPTS="-Djava.io.tmpdir=$work/tmp -XX:-UsePerfData -XX:TieredStopAtLevel=1"

# wait_until PID COMMAND...: polls COMMAND until it succeeds. Fails if PID exits first, or on timeout.
wait_until() {
  local pid=$1 deadline=$((SECONDS + 120))
  shift
  until "$@"; do
    kill -0 "$pid" 2>/dev/null || fail "process $pid exited before '$*' succeeded: $(print_stderr_tail)"
    [ $SECONDS -lt $deadline ] || fail "timed out waiting for '$*': $(print_stderr_tail)"
    sleep 0.03
  done
}

# assert_exit_code CODE COMMAND...: runs COMMAND, with stdout in 'out' and stderr in 'err'.
assert_exit_code() {
  local expected=$1 code=0
  shift
  "$@" >out 2>err || code=$?
  [ $code = "$expected" ] || fail "'$*' exited with $code, expected $expected: $(tail -n 30 err)"
}

# wait_for_exit CODE PID: waits for PID, which must exit with CODE.
wait_for_exit() {
  local code=0
  wait "$2" 2>/dev/null || code=$?
  [ $code = "$1" ] || fail "process $2 exited with $code, expected $1: $(print_stderr_tail)"
}

# count_journal_lines DIRECTORY: prints the number of complete lines in its journal.
count_journal_lines() {
  cat "$1"/units-*.jsonl 2>/dev/null | wc -l || true
}

# has_journal_lines DIRECTORY COUNT: starts no process, since it is polled. A partial line has no newline.
has_journal_lines() {
  local entries
  mapfile entries 2>/dev/null <"$1/units-1-of-1.jsonl" && [[ ${entries[$2 - 1]:-} == *$'\n' ]]
}

# print_summary DIRECTORY: prints a run's results, without timings.
print_summary() {
  multifair status "$1" --json | jq -c 'del(.seconds)'
  if [ -f "$1/summary.csv" ]; then cut -d, -f1-9,11,14- "$1/summary.csv"; fi
  (cd "$1" && find . -name counterexample.json -o -name rulings.jsonl -o -path './failures*' -type f |
    sort | xargs -r cksum)
}

# assert_same_results REFERENCE DIRECTORY: the summaries are equal, and no unit was finished twice.
assert_same_results() {
  [ -f "$1.summary" ] || print_summary "$1" >"$1.summary"
  print_summary "$2" | diff "$1.summary" - >&2 || fail "$2 differs from $1"
  cat "$2"/units-*.jsonl | jq -es 'map(select(.patience != 0).unit) | length == (unique | length)' \
    >/dev/null || fail "$2 finished a unit twice"
}
