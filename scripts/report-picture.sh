#!/usr/bin/env bash
# report-picture.sh REPORT.html [PICTURE.png [WIDTH HEIGHT]]
# Makes a picture of the top of a report: by default the README's, docs/report.png.
set -euo pipefail
scripts=$(dirname "$0")

if [[ ! -f ${1-} ]]; then
    echo 'usage: report-picture.sh REPORT.html [PICTURE.png [WIDTH HEIGHT]]' >&2
    exit 2
fi
picture=$(realpath "${2:-$scripts/../docs/report.png}")
"$scripts/browser.sh" --window-size="${3:-1080},${4:-1500}" --screenshot="$picture" "$(realpath "$1")"
