#!/usr/bin/env bash
# Makes the README's picture on a virtual screen. Usage: docs/screenshot.sh BINARY
set -euo pipefail
binary=$(realpath "$1")
cd "$(dirname "$0")"
# shellcheck source=.ci/drive.sh
source ../.ci/drive.sh

install_screen
start_screen 1440 900
start_window "$binary"
press space
press p
point_at 800 20
# The first hint covers a charger until it fades.
sleep 15
photograph png:- | convert - -strip -define png:compression-level=9 screenshot.png
