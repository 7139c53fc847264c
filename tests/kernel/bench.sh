# The figures of docs/performance.md. A figure counts only if the replay shows the right glass.
# shellcheck shell=sh

A=aaaaaaaaaaaaaaaa B=bbbbbbbbbbbbbbbb

row() { printf '| %-52s | %18s | %9s | %9s | %10s |\n' "$@"; }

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
by_rplcd() { [ "$2" = a ] || python3 /python/bench.py RPLCD "$1" repaint; }

# process COMMAND...: its whole time, left in $figure.
process() {
  measured=$(stopwatch "$@")
  expect "$*" $? 0
  microseconds=${measured% *} kilobytes=${measured#* }
  figure="$((microseconds / 1000)).$((microseconds / 100 % 10)) ms"
}

connect gpio 53 2160
repaint lcdctl by_lcdctl && gpio=$figure
repaint lcdctl by_lcdctl_v2 && gpio_v2=$figure
tap mark && lcdctl print --row 2 --col 5 x && one=$(seen strobes)
tap mark && lcdctl print --row 2 --col 5 x && none=$(seen strobes)

connect gpio 53 2160
spread_over_chips
repaint lcdctl by_lcdctl && three_chips=$figure

connect pcf8574 53 2160
repaint lcdctl by_lcdctl && i2c=$figure
connect pcf8574 53 2160
repaint RPLCD by_rplcd pcf8574 && i2c_rplcd=$figure

# board BUS INSTRUCTION_US: bus time for 32 changed cells at the default timing, left in $figure.
board() {
  connect "$1" "$2" 2200
  sed -i 's/^rows = 4/rows = 2/; /^\[timing\]/,$d' "$LCDCTL_CONFIG"
  lcdctl print --clear $A$A && tap mark && lcdctl print --clear $B$B
  expect "$1's glass" "$(seen row1 row2 violations)" "$B|$B|none"
  figure="$(seen bus_us) us"
}
board plate 100 && plate=$figure
board aip31068 62 && aip31068=$figure
board st7032 55 && st7032=$figure

connect gpio 100 4100
repaint lcdctl by_lcdctl && gpio_default=$figure
lcdctl init
process lcdctl print --row 3 $A && print=$figure
crowd /dev/shm 4000
process lcdctl print --row 4 $A && print_in_a_crowd=$figure
rm -r /dev/shm/*
for pages in mpd ups mqtt nas printer home-assistant; do lcdctl config example --pages $pages; done | cat "$LCDCTL_CONFIG" - >/tmp/pages.toml
process lcdctl -c /tmp/pages.toml print --row 2 $A && print_beside_pages=$figure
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

# A menu's wake-ups count its children's too, one of which has the lines.
all_wake_ups() { for process in $(pidof lcdctl exe); do wake_ups "$process"; done | awk '{ sum += $1 } END { print sum }'; }
connect gpio 100 4100
printf '[buttons]\ndown = 6\n' >>"$LCDCTL_CONFIG"
seq 10000 | lcdctl menu >/dev/null &
until_true shows row1 ">1             #" && sleep 1
before=$(all_wake_ups) && sleep 60 && waiting=$(($(all_wake_ups) - before))
for _ in 1 2 3; do push 6; done
tap mark && push 6
expect "the menu after four presses" "$(seen row4 violations)" ">5*|none"
press=$(seen done_us) && press="$((press / 1000)).$((press / 100 % 10)) ms"
kill $! && wait $! 2>/dev/null

# to_the_glass TEXT: the time from the mark until `input` has shown this in its second row, left in $figure.
to_the_glass() {
  expect "the text that was typed" "$(seen row2 violations)" "$1|none"
  figure=$(seen done_us) && figure="$((figure / 1000)).$((figure / 100 % 10)) ms"
}
connect gpio 100 4100
printf '%s\n[[input]]\nname = "Tap Keys"\n' "$KEYPAD" >>"$LCDCTL_CONFIG"
keyboard plug 0 1
lcdctl input --title Code >/dev/null &
until_true shows row1 Code
# The contact bounces for longer than the first scan takes, which is the slowest case.
tap mark && tap join 19 16 1 && tap join 19 16 0 && sleep 0.002 && tap join 19 16 1
sleep 0.05 && contact 19 16 0 && sleep 0.1
to_the_glass 0_ && keypad_press=$figure
tap mark && type_on 0 30 && sleep 0.1
to_the_glass 0a_ && keyboard_press=$figure
before=$(all_wake_ups) && sleep 60 && waiting_for_keys=$(($(all_wake_ups) - before))
kill $! && wait $! 2>/dev/null

connect plate 100 4100
lcdctl buttons &
sleep 2 && tap mark && sleep 10
# Nine clocks a byte, of a million in those ten seconds.
polling=$(($(seen bus_bytes) * 9 / 1000)) && polling="$((polling / 10)).$((polling % 10))%"
kill $! && wait $! 2>/dev/null

TITLE='Now playing: a title that is much too long for a row'
processor_ns() { cat /proc/"$1"/task/*/schedstat | awk '{ sum += $1 } END { printf "%.0f", sum }'; }

# processor_time PID SECONDS: the processor time that it takes in so many seconds, left in $figure.
processor_time() {
  before=$(processor_ns "$1") && sleep "$2"
  figure="$((($(processor_ns "$1") - before) / 1000000)) ms"
}

# minute WHO PID: the processor time that it takes for a clock and a scrolling row, left in $figure.
minute() {
  sleep 5
  tap mark && processor_time "$2" 60
  kill -STOP "$2"
  expect "$1's clock" "$(seen row1)" "??:??:??*"
  expect "$1 has scrolled" "$(seen strobes)" "[3-9]???*"
  kill -KILL "$2" && wait "$2" 2>/dev/null
  return 0
}

scrolling_status() {
  sed -i /^refresh/d "$LCDCTL_CONFIG"
  printf '[status]\nscroll = "375ms"\n[[status.page]]\nrows = ["{time:%%T}", "%s"]\n' "$TITLE" >>"$LCDCTL_CONFIG"
  lcdctl status &
  minute lcdctl $!
}

lcdd_client() {
  sleep 1
  printf 'hello\nscreen_add s\nscreen_set s -heartbeat off -priority foreground\nwidget_add s clock string\nwidget_add s title scroller\n'
  printf 'widget_set s title 1 2 16 2 h 3 "%s"\n' "$TITLE"
  for _ in $(seq 70); do echo "widget_set s clock 1 1 $(date +%T)" && sleep 1; done
}

connect gpio 100 4100
scrolling_status && minute_gpio=$figure
expect "violations in that minute" "$(seen violations)" none
# `upsc` is a script here, whose time is not lcdctl's own and is left out.
connect gpio 100 4100
printf '#!/bin/sh\nprintf "battery.charge: 100\\nbattery.runtime: 5025\\nups.status: OL\\n"\n' >/bin/upsc && chmod +x /bin/upsc
sed -i /^refresh/d "$LCDCTL_CONFIG" && lcdctl config example --pages ups >>"$LCDCTL_CONFIG"
lcdctl status &
sleep 5 && processor_time $! 60 && minute_ups=$figure
kill $! && wait $!
expect "the ups pages" "$(seen row2 violations)" "1:23:45 left|none"

# conditional COUNT: the processor's time for ten seconds of so many pages, all of whose conditions are worked out each second.
conditional() {
  connect gpio 100 4100
  seq "$1" | sed "s/.*/[[status.page]]\nwhen = \"time('%s') > 0 and & == $1\"\nrows = [\"page &\"]/" >>"$LCDCTL_CONFIG"
  lcdctl status &
  sleep 5 && processor_time $! 10
  kill $! && wait $!
  expect "$1 conditional pages" "$(seen row1 violations)" "page $1|none"
}
conditional 100 && hundred_pages=$figure
conditional 1000 && thousand_pages=$figure

# This bus spins while it clocks a byte, where a real one sleeps. So it runs at 9 MHz, into a module that is never busy.
tap byte 1
connect_never_busy
scrolling_status && minute_i2c=$figure
connect_never_busy
sleep 0.1
LCDd -f -c /LCDd.conf >/dev/null 2>&1 &
lcdd=$!
lcdd_client | { sleep 1 && nc 127.0.0.1 13666 >/dev/null; } &
minute LCDd $lcdd && minute_lcdd=$figure
wait
tap byte 90

# growth COUNT: time and peak memory of a status page of so many file values, left in $figure.
growth() {
  echo 7 >/tmp/value
  {
    printf '[display]\ncolumns = 16\nrows = 1\nlayout = "linear"\n[[status.page]]\nrows = ["%s"]\n[status.values]\n' "$(seq "$1" | sed 's/.*/{v&} /' | tr -d '\n')"
    seq "$1" | sed 's,.*,v& = { file = "/tmp/value" },'
  } >/tmp/many.toml
  process lcdctl --sim -q -c /tmp/many.toml status --once
  expect "$1 values" "$(lcdctl --sim -c /tmp/many.toml show)" "7 7 7 7 7 7 7 7 "
  figure="$figure; $((kilobytes / 1000)) MB"
}
growth 1000 && thousand=$figure
growth 10000 && ten_thousand=$figure

# frames MODULE BUS: the processor's time for ten seconds of a Python program's frames, with its lcdctl's, left in $figure.
frames() {
  sed -i /^refresh/d "$LCDCTL_CONFIG"
  python3 /python/bench.py "$1" "$2" frames &
  sleep 5
  all_ns() { for process in $! $(pidof lcdctl); do processor_ns "$process" && echo; done | awk '{ sum += $1 } END { printf "%.0f", sum }'; }
  before=$(all_ns) && sleep 10
  figure="$((($(all_ns) - before) / 1000000)) ms"
  kill $! && wait $! 2>/dev/null
  sleep 0.5
  expect "the frames through $1" "$(seen row1 row3)" "Now playing|*1[45].? s"
}
connect gpio 53 2160 && frames lcdctl gpio && frames_lcdctl=$figure
expect "violations in those frames" "$(seen violations)" none
connect gpio 53 2160 && frames RPLCD gpio && frames_rplcd=$figure
tap byte 1
connect_never_busy && frames lcdctl pcf8574 && frames_i2c=$figure
connect_never_busy && frames RPLCD pcf8574 && frames_i2c_rplcd=$figure
tap byte 90

connect gpio 53 2160
repaint RPLCD by_rplcd gpio && gpio_rplcd=$figure
connect gpio 53 2160
process python3 /python/bench.py RPLCD gpio row && print_rplcd=$figure
expect "RPLCD's row" "$(seen row3)" $A

connect gpio 53 2160
sleep 0.1
for part in charlcd hd44780_common hd44780 lcdpeer; do insmod /modules/$part.ko; done
repaint Linux by_kernel && gpio_kernel=$figure

row Work lcdctl "Linux $(uname -r | cut -d. -f1,2)" "RPLCD 1.4" "LCDd 0.5.9"
row --- --- --- --- ---
row "64 changed cells, 4-bit GPIO, timing 53 / 2160" "$gpio" "$gpio_kernel" "$gpio_rplcd" ""
row "The same through the second GPIO uAPI" "$gpio_v2" "" "" ""
row "The same across three chips" "$three_chips" "" "" ""
row "The same with the default timing, 100 / 4100" "$gpio_default" "" "" ""
row "64 changed cells on a PCF8574 at 100 kHz" "$i2c" "" "$i2c_rplcd" ""
row "32 changed cells at 100 kHz, on the Pi plate" "$plate" "" "" ""
row "The same on an AiP31068; on an ST7032" "$aip31068; $st7032" "" "" ""
row "Strobes for one changed cell; for no change" "$one; $none" "" "" ""
row "A whole process that prints a row, default timing" "$print" "" "$print_rplcd" ""
row "The same with all six ready sets of pages in its file" "$print_beside_pages" "" "" ""
row "The same among 4,000 folders of an outsider's" "$print_in_a_crowd" "" "" ""
row "A whole refresh process, default timing" "$refresh" "" "" ""
row "The same with all eight glyph slots in use" "$refresh_glyphs" "" "" ""
row "Processor for a minute of clock and scrolling, GPIO" "$minute_gpio" "" "" ""
row "The same on a PCF8574" "$minute_i2c" "" "" "$minute_lcdd"
row "Processor for 10 s of 40 rows a second from Python" "$frames_lcdctl" "" "$frames_rplcd" ""
row "The same on a PCF8574" "$frames_i2c" "" "$frames_i2c_rplcd" ""
row "Processor for a minute of the ups pages" "$minute_ups" "" "" ""
row "For 10 s of 100 conditional pages; of 1,000" "$hundred_pages; $thousand_pages" "" "" ""
row "From a GPIO press to the glass, 10,000 items" "$press" "" "" ""
row "Wake-ups a minute while waiting for a GPIO press" "$waiting" "" "" ""
row "From a keypad to the glass; from a keyboard" "$keypad_press; $keyboard_press" "" "" ""
row "Wake-ups a minute while waiting for either" "$waiting_for_keys" "" "" ""
row "Share of a 100 kHz bus while waiting on the plate" "$polling" "" "" ""
row "Idle hold: wake-ups a minute; private memory" "$hold" "" "" ""
row "The same for status, ticking once a second" "$status" "" "" ""
row "status --once with 1,000 file values" "$thousand" "" "" ""
row "The same with 10,000" "$ten_thousand" "" "" ""
row "The binary, stripped" "$(($(wc -c </bin/lcdctl) / 1000)) kB" "" "" ""
conclude
