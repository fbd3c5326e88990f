# shellcheck shell=bash
# Installs the Debian packages that a task needs. Sourced by common.sh.

# The PostgreSQL to use: PG_CONFIG's if it has a server, else the newest here, else the one apt offers.
postgres_major() {
  local bindir
  if bindir=$("${PG_CONFIG:-pg_config}" --bindir 2>/dev/null) && [[ -x $bindir/postgres ]]; then
    "$bindir/postgres" --version | sed -E 's/^[^0-9]*([0-9]+).*/\1/'
    return
  fi
  refresh_package_lists >&2
  apt-cache depends postgresql | sed -nE 's/.*Depends: postgresql-([0-9]+)$/\1/p'
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  else
    command -v sudo >/dev/null || die "this needs root or sudo: $*"
    sudo "$@"
  fi
}

# Runs apt-get, and waits up to 20 minutes for a program that holds one of its locks, as one often
# does on a new machine. Its own DPkg::Lock::Timeout covers neither the lists nor the downloads.
apt_get() {
  local output status waiting=false deadline=$((SECONDS + 1200))
  while true; do
    status=0
    output=$(as_root env LC_ALL=C DEBIAN_FRONTEND=noninteractive apt-get "$@" </dev/null 2>&1) || status=$?
    [[ $status != 0 && $output == *"Could not get lock"* && $SECONDS -lt $deadline ]] || break
    $waiting || echo "Waiting for apt: $(grep -m 1 -o 'Could not get lock.*' <<<"$output")" >&2
    waiting=true
    sleep 2
  done
  ((status == 0)) || tail -n 40 <<<"$output" >&2
  return "$status"
}

refresh_package_lists() {
  apt_get update -qq || echo "Some package lists could not be updated." >&2
}

is_installed() {
  case $1 in
    nodejs) command -v node >/dev/null ;;
    npm) command -v npm >/dev/null ;;
    *) [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]] ;;
  esac
}

# Installs what every task needs, and the packages given. Elsewhere than on Debian, says what they are.
need_packages() {
  local base=(make g++ pkg-config libproj-dev libmpfr-dev libprotozero-dev zlib1g-dev libpq-dev libsqlite3-dev
    libdeflate-dev postgis libmagics++-data)
  if ! command -v apt-get >/dev/null; then
    say "Not a Debian system, so nothing is installed for you. This needs PostgreSQL 14 or later with"
    say "its development files and contrib, PostGIS 3, and the equivalents of these Debian packages:"
    say "  ${base[*]} $*"
    say "Set NATURAL_EARTH to the folder that holds 10m/ne_10m_land.shp."
    return
  fi

  local major package missing=()
  major=$(postgres_major)
  [[ -n $major ]] || die "apt offers no PostgreSQL"
  for package in "postgresql-$major" "postgresql-server-dev-$major" "postgresql-$major-postgis-3" \
    "postgresql-$major-postgis-3-scripts" "${base[@]}" "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  if ((${#missing[@]} > 0)); then
    say "Installing: ${missing[*]}"
    refresh_package_lists
    apt_get install -qq -y --no-install-recommends "${missing[@]}" || die "apt-get failed"
  fi
  [[ -x $("$PG_CONFIG" --bindir 2>/dev/null)/postgres ]] || PG_CONFIG=/usr/lib/postgresql/$major/bin/pg_config
}

# Installs the locked npm packages of a folder, unless they are there already.
need_node_modules() {
  local stamp=$1/node_modules/.package-lock.json
  [[ -f $stamp && ! $1/package-lock.json -nt $stamp ]] && return
  say "Installing the npm packages of $1"
  (cd "$1" && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error >&2)
}
