# The figures of docs/performance.md. A figure counts only if the replay shows the right glass.
# shellcheck shell=sh

A=aaaaaaaaaaaaaaaa B=bbbbbbbbbbbbbbbb

row() { printf '| %-50s | %11s | %14s | %9s |\n' "$@"; }

# repaint WHO COMMAND...: bus time for COMMAND to turn 64 a's into b's, left in $figure.
# COMMAND is given the letter. Peers are only held to the right text.
repaint() {
  who=$1 && shift
  "$@" a
  tap mark
  "$@" b
  expect "$who's glass" "$(seen row1 row2 row3 row4)" "$B|$B|$B|$B"
  [ "$who" != lcdctl ] || expect "lcdctl's violations" "$(seen violations)" none
  figure="$(seen bus_us) us"
}

letters() { [ "$1" = a ] && echo $A || echo $B; }
by_lcdctl() { text=$(letters "$1") && lcdctl print --clear "$text$text$text$text"; }
by_lcdctl_v2() { text=$(letters "$1") && without-v1 lcdctl print --clear "$text$text$text$text"; }
by_kernel() { text=$(letters "$1") && printf '\033[H%s\n%s\n%s\n%s' "$text" "$text" "$text" "$text" >/dev/lcd; }
# RPLCD clears at every start, so one process paints both screens and sets the mark itself.
by_rplcd() { [ "$2" = a ] || python3 /rplcd_peer.py "$1" repaint; }

# process COMMAND...: its whole time, left in $figure.
process() {
  microseconds=$(stopwatch "$@")
  expect "$*" $? 0
  figure="$((microseconds / 1000)).$((microseconds / 100 % 10)) ms"
}

connect gpio 53 2160
repaint lcdctl by_lcdctl && gpio=$figure
repaint lcdctl by_lcdctl_v2 && gpio_v2=$figure
tap mark && lcdctl print --row 2 --col 5 x && one=$(seen strobes)
tap mark && lcdctl print --row 2 --col 5 x && none=$(seen strobes)

connect pcf8574 53 2160
repaint lcdctl by_lcdctl && i2c=$figure
connect pcf8574 53 2160
repaint RPLCD by_rplcd pcf8574 && i2c_rplcd=$figure

connect gpio 100 4100
lcdctl init
process lcdctl print --row 3 $A && print=$figure
process lcdctl refresh && refresh=$figure
lcdctl print --row 1 ąćęłńóśź
process lcdctl refresh && refresh_glyphs=$figure
expect "the timed calls" "$(seen row1 row3 violations)" "########|$A|none"

# idle COMMAND: its wake-ups in a minute and its private memory after it, left in $figure.
idle() {
  lcdctl "$1" &
  sleep 1
  before=$(wake_ups $!)
  sleep 60
  figure="$(($(wake_ups $!) - before)); $(awk '/^RssAnon/ { print $2 }' /proc/$!/status) kB"
  kill $! && wait $!
  expect "$1's exit" "$? $(seen violations)" "0 none"
}
wake_ups() { cat /proc/"$1"/task/*/status | awk '/^voluntary_ctxt_switches/ { sum += $2 } END { print sum }'; }

sed -i /^refresh/d "$LCDCTL_CONFIG"
idle hold && hold=$figure
idle status && status=$figure

connect gpio 53 2160
repaint RPLCD by_rplcd gpio && gpio_rplcd=$figure
connect gpio 53 2160
process python3 /rplcd_peer.py gpio row && print_rplcd=$figure
expect "RPLCD's row" "$(seen row3)" $A

connect gpio 53 2160
sleep 0.1
for part in charlcd hd44780_common hd44780 lcdpeer; do insmod /modules/$part.ko; done
repaint Linux by_kernel && gpio_kernel=$figure

row Work lcdctl "Linux $(uname -r | cut -d. -f1,2)" "RPLCD 1.4"
row --- --- --- ---
row "64 changed cells, 4-bit GPIO, timing 53 / 2160" "$gpio" "$gpio_kernel" "$gpio_rplcd"
row "The same through the second GPIO uAPI" "$gpio_v2" "" ""
row "The same on a PCF8574 at 100 kHz" "$i2c" "" "$i2c_rplcd"
row "Strobes for one changed cell; for no change" "$one; $none" "" ""
row "A whole process that prints a row, default timing" "$print" "" "$print_rplcd"
row "A whole refresh process, default timing" "$refresh" "" ""
row "The same with all eight glyph slots in use" "$refresh_glyphs" "" ""
row "Idle hold: wake-ups a minute; private memory" "$hold" "" ""
row "The same for status, ticking once a second" "$status" "" ""
row "The binary, stripped" "$(($(wc -c </bin/lcdctl) / 1000)) kB" "" ""
conclude
