# Helpers for the scripts that put a built program to work.

# expect TEXT COMMAND... runs a command, which must succeed and print the text.
expect() {
  local output
  if ! output=$("${@:2}") || [[ $output != *"$1"* ]]; then
    printf '%s\nshould have succeeded with "%s", and printed:\n%s\n' "${*:2}" "$1" "$output" >&2
    exit 1
  fi
}

# eventually TEXT COMMAND... is expect, with half a minute to come true.
eventually() {
  for _ in {1..300}; do
    [[ $("${@:2}" 2>/dev/null) == *"$1"* ]] && return
    sleep 0.1
  done
  expect "$@"
}

# get PATH [OPTION...] calls the server at $url.
get() { curl --silent --fail --noproxy '*' "$url$1" "${@:2}"; }
