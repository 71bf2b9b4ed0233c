#!/bin/bash
# Times the replacement alone beside sed, on files of 10, 20 and 40 MB: the best of five runs each.
# Usage: against-sed.sh [REKINDLE]
set -eu
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
"${1:-rekindle}" build "$here/replace.wpl" -o "$work/replace"
cp "$here/files/SEED" "$work"
cd "$work"

with_wpl() { rm -f EDITED; echo 0 | ./replace >/dev/null; }
with_sed() { rm -f BY_SED; LC_ALL=C sed 's/valve/stopcock/g; s/ the / a /g' BIG >BY_SED; }
TIMEFORMAT=%R
best() { for _ in 1 2 3 4 5; do time "$1"; done 2>&1 | sort -n | head -1; }

for doublings in 16 17 18; do
    echo $doublings | ./replace >/dev/null
    echo "$(wc -c <BIG) bytes: rekindle $(best with_wpl) s, sed $(best with_sed) s"
    cmp EDITED BY_SED
done
