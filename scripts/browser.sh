#!/usr/bin/env bash
# browser.sh CHROMIUM'S FLAGS ... FILE
# Opens one of our own files in headless Chromium, with a throw-away profile and no name that resolves. Its sandbox
# is off, because it does not start under root or in most containers.
set -euo pipefail

profile=$(mktemp -d "${TMPDIR:-/tmp}/gabbro-browser.XXXXXX")
trap 'rm -rf "$profile"' EXIT

HOME=$profile chromium --headless --no-sandbox --disable-gpu --disable-dev-shm-usage --hide-scrollbars --no-first-run \
    --disable-background-networking --disable-component-update --host-resolver-rules='MAP * ~NOTFOUND' \
    --user-data-dir="$profile" --log-level=3 "$@"
