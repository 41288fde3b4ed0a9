# shellcheck shell=bash disable=SC2154
# A standalone Spark cluster on 127.0.0.1, built from the Maven artifacts. Source it after runs.sh.
jar=$root/cluster/target/multifair-spark.jar
[ -f "$jar" ] || fail "there is no $jar; run 'mvn package' first"
spark_version=${SPARK_VERSION:-$(sed -n 's,.*<spark.version>\(.*\)</.*,\1,p' "$root/cluster/pom.xml")}
export SPARK_HOME=$work/spark SPARK_CONF_DIR=$work/spark/conf SPARK_LOCAL_DIRS=$work/tmp
export SPARK_SCALA_VERSION=${SPARK_SCALA_VERSION:-2.13}
# Everything binds to this address, including the web UIs of the master and the workers.
export SPARK_LOCAL_IP=127.0.0.1 SPARK_LOCAL_HOSTNAME=127.0.0.1
export SPARK_DAEMON_JAVA_OPTS="$JAVA_OPTS -XX:+UseSerialGC"

# exec_spark_class CLASS ARGUMENT...: replaces the shell with CLASS, as Spark's bin/spark-class does.
exec_spark_class() {
  local command
  mapfile -d '' command < <(java -XX:TieredStopAtLevel=1 -cp "$SPARK_HOME/jars/*" \
    org.apache.spark.launcher.Main "$@" | tail -n +2)
  wait $!
  exec "${command[@]}"
}

# start_cluster JAVA_OPTIONS: starts a master, and two workers with one core each.
start_cluster() {
  mvn -B -q -f "$root/.ci/spark-home" dependency:copy-dependencies "-Dspark.version=$spark_version" \
    "-Dscala.version=$SPARK_SCALA_VERSION" "-DoutputDirectory=$SPARK_HOME/jars" >mvn.log ||
    fail "cannot fetch Spark: $(cat mvn.log)"
  mkdir "$SPARK_CONF_DIR"
  touch "$SPARK_HOME/RELEASE"
  cat >"$SPARK_CONF_DIR/spark-defaults.conf" <<END
spark.master.rest.enabled false
spark.ui.enabled false
spark.driver.host 127.0.0.1
spark.scheduler.minRegisteredResourcesRatio 1
spark.driver.extraJavaOptions $1 -XX:+UseSerialGC
spark.executor.extraJavaOptions $1 -XX:+UseSerialGC
END
  exec_spark_class org.apache.spark.deploy.master.Master --host 127.0.0.1 --port 0 --webui-port 0 2>master.err &
  master=$!
  wait_until $master grep -qs ALIVE master.err
  url=$(grep -om1 'spark://127.0.0.1:[0-9]*' master.err)
  workers=()
  for name in one two; do
    exec_spark_class org.apache.spark.deploy.worker.Worker --host 127.0.0.1 --webui-port 0 --cores 1 \
      --memory 1g --work-dir "$work/$name" "$url" 2>$name.err &
    workers+=($!)
  done
  wait_until "${workers[0]}" grep -qs 'Successfully registered' one.err
  wait_until "${workers[1]}" grep -qs 'Successfully registered' two.err
}

# submit_job CORES ARGUMENT...: replaces the shell with the driver, so call it in a subshell.
submit_job() {
  exec_spark_class org.apache.spark.deploy.SparkSubmit --master "$url" --total-executor-cores "$1" "$jar" "${@:2}"
}
