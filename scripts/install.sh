# Shared by the scripts: installs what is missing, and says so first.

# install_packages WHAT APT_PACKAGES DNF_PACKAGES BREW_PACKAGES
install_packages() {
  local as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  echo "$1 is missing. Installing it with the system's package manager." >&2
  # shellcheck disable=SC2086 # each list is several words
  if command -v apt-get >/dev/null; then
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $2
  elif command -v dnf >/dev/null; then
    "${as_root[@]}" dnf install -y $3
  elif command -v brew >/dev/null; then
    brew install $4
  else
    echo "No apt-get, dnf or brew was found. Install $1 and run this again." >&2
    exit 1
  fi
}

need_rust() {
  command -v cargo >/dev/null || { echo "Rust 1.95 or newer is needed: see rustup.rs." >&2; exit 1; }
  command -v cc >/dev/null || install_packages "A C compiler" build-essential gcc gcc
}

need_postgres() {
  local initdb
  for initdb in "${DIRIGENT_POSTGRES_BIN:-}/initdb" /usr/lib/postgresql/*/bin/initdb /usr/pgsql-*/bin/initdb \
    /opt/homebrew/opt/postgresql@*/bin/initdb "$(command -v initdb || true)"; do
    [ ! -x "$initdb" ] || return 0
  done
  install_packages Postgres postgresql postgresql-server postgresql@17
}

# need_python FOLDER PACKAGE==VERSION...
need_python() {
  local venv=target/$1
  shift
  [ "$(cat "$venv/installed" 2>/dev/null)" != "$*" ] || return 0
  python3 -c 'import ensurepip' 2>/dev/null || install_packages "Python's venv" python3-venv python3 python
  echo "Installing $* into $venv." >&2
  python3 -m venv --clear "$venv"
  "$venv/bin/pip" install --quiet "$@"
  echo "$*" >"$venv/installed"
}

need_process_tools() {
  command -v pgrep >/dev/null || install_packages pgrep procps procps-ng proctools
  command -v curl >/dev/null || install_packages curl curl curl curl
  command -v jq >/dev/null || install_packages jq jq jq jq
  command -v faketime >/dev/null || install_packages libfaketime faketime libfaketime libfaketime
}

need_browser() {
  [ -n "${CHROMIUM:-}" ] || command -v chromium chromium-browser google-chrome >/dev/null ||
    install_packages Chromium "chromium fonts-dejavu-core" "chromium dejavu-sans-fonts" chromium
  command -v npm >/dev/null || install_packages Node.js "nodejs npm" "nodejs npm" node
  [ node_modules/.package-lock.json -nt package-lock.json ] || npm ci --no-audit --no-fund
}
