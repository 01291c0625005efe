#!/usr/bin/env bash
# Regenerate bundled two-loop systems from their family files, in place.
#   workflows/regenerate.sh hj-2l-a hj-2l-f ...
set -eu

if [ $# -eq 0 ]; then
    echo "usage: $0 SYSTEM..." >&2
    exit 2
fi
workflows=$(cd "$(dirname "$0")" && pwd)
cd "$workflows/../gridder/systems/bundled"
for name in "$@"; do
    # The corners of a grid need more than the default, and to add digits later takes minutes.
    case $name in hj-2l-[bcf]) digits=55 ;; *) digits=40 ;; esac
    gridder derive "$workflows/../configs/families/$name.yaml" -o "$name.yaml" --digits "$digits"
    if [ -e "$name.start.json" ]; then
        python "$workflows/stored_start.py" "$name.yaml" "$name.start.json"
        echo "start: {file: $name.start.json}" >>"$name.yaml"
    fi
done
