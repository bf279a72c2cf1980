#!/usr/bin/env bash
# Checks the C++ with clang-format and clang-tidy.
set -euo pipefail
cd "$(dirname "$0")/.."

git ls-files 'native/*.h' 'native/*.cc' | xargs clang-format --dry-run --Werror
node scripts/build-sanitized.js --configure > /dev/null
git ls-files 'native/*.cc' | xargs -P "$(getconf _NPROCESSORS_ONLN)" -n 1 clang-tidy --quiet -p native/build 2> >(grep -v ' generated\.$' >&2)
