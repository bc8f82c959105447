#!/usr/bin/env bash
# Fetches the built files that pages embed from the npm registry. To update them, change a version
# here, run this, then run go test ./internal/output/page and commit. Only this script needs Node.js.
set -euo pipefail
lib=$(cd "$(dirname "$0")/../internal/output/page/lib" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

take() { # package@version, built file, name of the licence here
  local archive
  archive=$(npm pack --silent "$1")
  tar -xzOf "$archive" "package/dist/$2" >"$lib/$2"
  tar -xzOf "$archive" package/LICENSE >"$lib/$3"
  npm install --prefix . --silent --no-audit --no-fund --ignore-scripts "$1"
}

take d3@7.9.2 d3.min.js d3.LICENSE
take @observablehq/plot@0.6.19 plot.umd.min.js plot.LICENSE

# The built files hold their dependencies too, so a release carries those licences.
tail -n +1 node_modules/*/LICENSE* >"$lib/bundled.LICENSE"
