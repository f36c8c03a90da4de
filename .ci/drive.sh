# shellcheck shell=bash
# Functions that drive a real Windrow window on a virtual screen, with real clicks and keys.
# Controls are found by their text, in the outline that the window writes (see docs/window.md).

PATIENCE_S=${PATIENCE_S:-300}

# install_screen [FURTHER_PACKAGE...]
install_screen() {
    local packages=(xvfb xdotool mesa-vulkan-drivers libvulkan1 libxkbcommon-x11-0 libxcursor1 libxi6 imagemagick "$@")
    dpkg -s "${packages[@]}" >/dev/null 2>&1 && return
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}"
}

fail() {
    echo "FAILED: $*" >&2
    echo "The window said:" >&2
    cat "$work/outline" "$work/log" >&2 || true
    exit 1
}

# wait_until WHAT COMMAND...
wait_until() {
    local what=$1 deadline=$((SECONDS + PATIENCE_S))
    shift
    until "$@"; do
        [ -z "${window_pid:-}" ] || kill -0 "$window_pid" 2>/dev/null || fail "the window ended while waiting for $what"
        ((SECONDS < deadline)) || fail "waited $PATIENCE_S s for $what"
        sleep 0.05
    done
}

# start_screen WIDTH HEIGHT: also makes the folder $work, and removes both at exit.
start_screen() {
    work=$(mktemp -d)
    screen_size=("$1" "$2")
    Xvfb -displayfd 3 -screen 0 "$1x$2x24" -nolisten tcp -noreset 3>"$work/display" 2>"$work/log" &
    screen_pid=$!
    trap 'kill ${window_pid:-} ${compositor_pid:-} $screen_pid 2>/dev/null || true; rm -rf "$work"' EXIT
    wait_until "the virtual screen" test -s "$work/display"
    DISPLAY=":$(cat "$work/display")"
    export DISPLAY
}

# launch COMMAND...: runs it in $work, and waits for its first frame.
launch() {
    rm -f "$work/outline"
    (cd "$work" && export WINDROW_OUTLINE="$work/outline" WINIT_X11_SCALE_FACTOR=1 XDG_DATA_HOME="$work/data" &&
        XDG_RUNTIME_DIR=$work exec "$@") >"$work/log" 2>&1 &
    window_pid=$!
    wait_until "the window" test -s "$work/outline"
}

# start_window BINARY [ARGUMENT...]: the same, and has it fill the screen.
start_window() {
    launch "$@"
    wait_until "the window to show" find_window
    xdotool windowmove "$window" 0 0 windowsize "$window" "${screen_size[@]}" windowfocus "$window"
    frames 4
}

# Waits for a window that has been told to quit, and fails unless it ends well.
finish_window() {
    local ending=$window_pid
    window_pid=
    timeout "$PATIENCE_S" tail --pid="$ending" -s 0.1 -f /dev/null || { kill "$ending" && fail "the window stayed open"; }
    wait "$ending" || fail "the window ended with an error"
}

find_window() { window=$(xdotool search --onlyvisible --name Windrow | head -1) && [ -n "$window" ]; }

frame() { sed -n '1s/^frame //p' "$work/outline"; }
is_past_frame() { (($(frame) >= $1)); }
# Waits until the window has drawn so many more frames, and so has seen the input before.
frames() { wait_until "the next frame" is_past_frame $(($(frame) + ${1:-3})); }

# Each of these takes an extended regular expression for the whole of a control's text.
lines() { grep -E "^-?[0-9]+ -?[0-9]+ ($1)\$" "$work/outline"; }
says() { lines "$1" >/dev/null; }
is_silent_on() { ! says "$1"; }
see() { wait_until "\"$1\"" says "$1"; }
see_no() { wait_until "\"$1\" to go" is_silent_on "$1"; }
text_of() { see "$1" && lines "$1" | sed -n '1s/^[^ ]* [^ ]* //p'; }
place_of() { see "$1" && lines "$1" | awk 'NR == 1 { print $1, $2 }'; }

point_at() { xdotool mousemove "$1" "$2" && frames; }
click_at() { point_at "$1" "$2" && xdotool click "${3:-1}" && frames; }
click() {
    local x y
    see "$1" && frames 2
    read -r x y < <(place_of "$1")
    click_at "$x" "$y"
}

# drag X Y TO_X TO_Y
drag() {
    point_at "$1" "$2" && xdotool mousedown 1 && frames
    point_at $((($1 + $3) / 2)) $((($2 + $4) / 2))
    point_at "$3" "$4" && xdotool mouseup 1 && frames
}

# press KEY [MODIFIER]: the modifier is held over whole frames, as a hand would hold it.
press() {
    [ -z "${2:-}" ] || { xdotool keydown "$2" && frames 2; }
    xdotool key "$1" && frames
    [ -z "${2:-}" ] || { xdotool keyup "$2" && frames 2; }
}

# Types over what the focused box holds, and confirms it.
enter() { press a ctrl && xdotool type -- "$1" && frames && press Return; }

photograph() { frames 2 && import -window root "$1"; }

# The share of the screen, in whole percent, that has the colour of standing wheat.
wheat_percent() {
    photograph ppm:- | convert - -fuzz 12% -fill black +opaque '#e8b845' -fill white -opaque '#e8b845' \
        -format '%[fx:int(100*mean)]' info:
}
shows_wheat() { (($(wheat_percent) >= 8)); }
