#!/usr/bin/env bash
# Build static archives for Linux and macOS on amd64 and arm64, and their checksums.
#
#   release.sh [DIRECTORY [OS/ARCH...]]
#
# The directory defaults to dist. The version is VERSION, or else what a plain build reports.
set -euo pipefail

out=${1:-dist}
platforms=("${@:2}")
[[ ${#platforms[@]} -gt 0 ]] || platforms=(linux/amd64 linux/arm64 darwin/amd64 darwin/arm64)
mkdir -p "$out"
out=$(cd "$out" && pwd)
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CGO_ENABLED=0

build() { go build -trimpath -ldflags "-s -w -X main.version=${VERSION:-}" -o "$1" ./cmd/motifscan; }

# The manual and the completions come from a binary that runs here.
build "$work/motifscan"
VERSION=$("$work/motifscan" --version | cut -d' ' -f2)
mkdir -p "$work"/common/{man,completions}
"$work/motifscan" man >"$work/common/man/motifscan.1"
for shell in bash zsh fish; do
    "$work/motifscan" completion "$shell" >"$work/common/completions/motifscan.$shell"
done
cp -R README.md docs "$work/common"

archives=()
for platform in "${platforms[@]}"; do
    name=motifscan-$VERSION-${platform/\//-}
    cp -R "$work/common" "$work/$name"
    GOOS=${platform%/*} GOARCH=${platform#*/} build "$work/$name/motifscan"
    tar -czf "$out/$name.tar.gz" -C "$work" "$name"
    archives+=("$name.tar.gz")
done

cd "$out"
if command -v sha256sum >/dev/null; then sum=(sha256sum); else sum=(shasum -a 256); fi
"${sum[@]}" "${archives[@]}" | tee SHA256SUMS
