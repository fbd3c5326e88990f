# shellcheck shell=bash
# What a new user tries first, on the server that the PG* variables name. Source it after common.sh.

# Writes a page's fenced blocks to files named for their order and language, such as 03.sql. A text
# block right after another block is that one's output, and takes its number.
split_blocks() {
  awk -v folder="$2" '
    /^```/ && file { close(file); file = ""; adjoins = 1; next }
    /^```/ { file = sprintf("%s/%02d.%s", folder, adjoins && $0 == "```text" ? n : ++n, substr($0, 4)); next }
    file { print > file; next }
    NF { adjoins = 0 }' "$1"
}

# The README's SQL, with the output that it shows, and its calls of the command, in order.
run_readme_examples() {
  local folder block queries=0
  folder=$(mktemp -d "$WORK/readme.XXXXXX")
  split_blocks README.md "$folder"
  for block in "$folder"/*; do
    case $block in
      *.sql)
        sql --pset=footer=off -f "$block" >"$folder/output"
        [[ ! -f ${block%.sql}.text ]] || diff -bB "${block%.sql}.text" "$folder/output" || die "not the README's output"
        queries=$((queries + 1))
        ;;
      *.sh)
        # A last -d sends each call to this database, whichever one the README names.
        awk '/^maptile / || continued { print; continued = /\\$/ }' "$block" |
          (cd "$folder" && bash -ec 'maptile() { command maptile "$@" -d "$PGDATABASE"; }; source /dev/stdin') \
            >"$WORK/command.log" 2>&1 || die_with_log "$WORK/command.log" "a command of the README failed"
        ;;
    esac
  done
  ((queries > 0)) || die "the README has no SQL"
}

# Checks an installation in the current database, which has places, land and rivers.
check_installation() {
  run_readme_examples
  [[ $(maptile --version) == "maptile $(version)" ]] || die "$1: not this version's command"
  maptile export places "$WORK/$1.pmtiles" --max-zoom 3 >"$WORK/command.log" 2>&1 ||
    die_with_log "$WORK/command.log" "$1: the export failed"
  [[ $(head -c 7 "$WORK/$1.pmtiles") == PMTiles ]] || die "$1: the export is no PMTiles"
  say "ok: installed from the $1"
}
