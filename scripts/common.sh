# shellcheck shell=bash
# What the tasks share: a scratch folder, a private PostgreSQL with maptile in it, and real data.
# Nothing is installed into the system's PostgreSQL, and no existing cluster is touched.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

say() { printf '%s\n' "$*" >&2; }
die() {
  say "error: $*"
  exit 1
}
die_with_log() {
  tail -n 40 "$1" >&2
  die "$2"
}

# shellcheck source=scripts/packages.sh
source scripts/packages.sh

# A user's own settings must not send us to another server.
for name in $(compgen -e | grep -E '^PG[A-Z]' || true); do unset "$name"; done
unset MAKEFLAGS MAKELEVEL MFLAGS
export PG_CONFIG=${PG_CONFIG:-pg_config}
export NATURAL_EARTH=${NATURAL_EARTH:-/usr/share/magics}

# In /tmp, since a socket's path must be short.
WORK=$(mktemp -d /tmp/maptile.XXXXXX)
ROOT=$WORK/root
chmod 755 "$WORK"
umask 022
trap clean_up EXIT
trap 'exit 130' INT TERM HUP

clean_up() {
  local pid_file
  trap '' INT TERM HUP # a second Ctrl-C must not leave a server behind
  jobs -p | xargs -r kill 2>/dev/null || true
  while IFS= read -r pid_file; do
    as_server pg_ctl stop -D "${pid_file%/*}" -m immediate >/dev/null 2>&1 || true
  done < <(find "$WORK/run" -name postmaster.pid 2>/dev/null)
  rm -rf "$WORK"
}

# PostgreSQL refuses to run as root.
as_server() {
  if ((EUID == 0)); then
    (cd "$WORK/run" && HOME=$WORK/run setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups "$@")
  else
    (cd "$WORK/run" && "$@")
  fi
}

build() { make -s -j"$(getconf _NPROCESSORS_ONLN)" PG_CONFIG="$PG_CONFIG" ${CXX:+"CXX=$CXX"} "$@"; }

# The server finds its files relative to its own program. So a copy of the programs, beside links to
# the rest, is an installation of our own, as yet without maptile. Puts it first on PATH.
copy_postgres() {
  local option folder
  PG_CONFIG=$(command -v "$PG_CONFIG") # PATH will soon find the copy's
  for option in --sharedir --pkglibdir; do
    folder=$("$PG_CONFIG" "$option")
    mkdir -p "$ROOT$folder"
    cp -Rsn "$folder/." "$ROOT$folder"
  done
  find "$ROOT" -type l -name 'maptile*' -delete
  folder=$("$PG_CONFIG" --bindir)
  mkdir -p "$ROOT$folder"
  cp "$folder"/{postgres,initdb,psql,createdb,pgbench,pg_*} "$ROOT$folder"
  PATH=$ROOT$folder:$PATH
  mkdir -m 700 "$WORK/run"
  ((EUID != 0)) || chown nobody "$WORK/run"
}

install_privately() {
  say "Building maptile for $("$PG_CONFIG" --version)"
  build all
  copy_postgres
  build install DESTDIR="$ROOT"
}

# Starts a server that listens on a private socket alone, with any settings given as name=value.
# Exports the PG* variables that reach it.
start_server() {
  export PGHOST=$WORK/run PGPORT=5432 PGUSER=postgres PGDATABASE=postgres
  as_server initdb -D data -U postgres -A trust -E UTF8 --no-locale --no-sync >"$WORK/initdb.log" 2>&1 ||
    die_with_log "$WORK/initdb.log" "initdb failed"
  printf '%s\n' "listen_addresses=''" "unix_socket_directories='$PGHOST'" fsync=off "$@" \
    >>"$WORK/run/data/postgresql.conf"
  as_server pg_ctl start -D "$WORK/run/data" -l server.log -w >/dev/null </dev/null ||
    die_with_log "$WORK/run/server.log" "the server did not start"
}

sql() { psql -X -q -v ON_ERROR_STOP=1 "$@"; }

# Makes a database with maptile and some layers of scripts/load-layers, and selects it.
create_database() {
  createdb "$1"
  export PGDATABASE=$1
  shift
  sql -c 'SET client_min_messages = warning' -c 'CREATE EXTENSION maptile CASCADE'
  if (($# > 0)); then
    say "Loading: $*"
    scripts/load-layers "$@"
  fi
}

# Copies the files that are under version control, or could be, as they are now.
copy_sources() {
  mkdir -p "$1"
  git ls-files -z --cached --others --exclude-standard | tar -c --null -T - --ignore-failed-read | tar -x -C "$1"
}

version() { sed -n "s/^default_version = '\(.*\)'/\1/p" maptile.control; }

# Runs a program to its end. Unlike with a plain command, a signal to this script is heard at once.
run_interruptibly() {
  "$@" &
  wait $!
}
