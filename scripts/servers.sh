# shellcheck shell=bash
# What scripts/cluster, scripts/livy, scripts/s3 and scripts/slurm share. Every server listens on 127.0.0.1 only.

root=$(CDPATH='' cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck disable=SC2034 # The scripts that source this one use it.
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
export SPARK_LOCAL_IP=127.0.0.1 SPARK_LOCAL_HOSTNAME=127.0.0.1

# fetch_jars POM FOLDER [MAVEN FLAGS]: fills FOLDER/jars, unless that is done already.
fetch_jars() {
  if [[ ! $2/jars/.complete -nt $root/conf/$1 ]]; then
    rm -rf "$2/jars"
    mvn -B -q -f "$root/conf/$1" "${@:3}" dependency:copy-dependencies -DincludeScope=runtime \
      "-DoutputDirectory=$2/jars" >&2
    touch "$2/jars/.complete"
  fi
}

# launch STATE NAME PATTERN COMMAND...: starts a server, and waits until its log matches.
launch() {
  local log=$1/$2.log
  "${@:4}" > "$log" 2>&1 < /dev/null &
  local pid=$!
  echo "$pid" > "$1/$2.pid"
  for _ in $(seq 600); do
    if grep -qE "$3" "$log"; then return; fi
    kill -0 "$pid" 2> /dev/null || break
    sleep 0.2
  done
  tail -n 20 "$log" >&2
  echo "$2 did not start; its log is $log" >&2
  stop_all "$1"
  exit 1
}

# stop_all STATE: ends the servers that launch started there. A process id may have been reused, so its command is checked.
stop_all() {
  local file pid
  for file in "$1"/*.pid; do
    [[ -f $file ]] || continue
    pid=$(< "$file")
    if ps -ww -p "$pid" -o args= | grep -qE 'spark\.deploy\.|LivyServer|s3proxy|slurm(ctl)?d|munged'; then
      kill "$pid"
      for _ in $(seq 100); do
        [[ $(ps -p "$pid" -o stat= || true) == [^Z]* ]] || break
        sleep 0.2
      done
    fi
    rm "$file"
  done
}
