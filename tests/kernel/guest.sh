# Helpers for the scripts that run in the guest.
# shellcheck shell=sh

GPIO='[gpio]
rs = 7
rw = 11
e = "GPIO8"
data = [25, 24, 23, 18]
backlight = 15'

tap() { echo "$*" >/proc/lcdtap; }

# connect gpio|pcf8574|plate|aip31068|st7032 INSTRUCTION_US CLEAR_US: a freshly powered 16x4 module
# of that speed, a configuration for it, and nothing remembered.
connect() {
  module="$*" address=27 controller=hd44780 backpack=
  case $1 in
    plate) address=20 backpack='backpack = "adafruit-plate"' ;;
    aip31068 | st7032) address=3e controller=$1 ;;
  esac
  wiring=$GPIO
  [ "$1" = gpio ] || wiring=$(printf '[i2c]\naddress = 0x%s\nkhz = 100\n%s' $address "$backpack")
  tap board $address
  printf '[display]\ncolumns = 16\nrows = 4\nrefresh = "never"\ncontroller = "%s"\n%s\n[timing]\ninstruction_us = %s\nclear_us = %s\n' \
    "$controller" "$wiring" "$2" "$3" >"$LCDCTL_CONFIG"
  rm -rf /run/lock/* /run/lcdctl
  tap power
}

# Rewrites the GPIO wiring so that it is on three chips, which lead to the same pins.
spread_over_chips() {
  sed -i 's/^rs = 7/rs = "bank2:7"/; s/^e = .*/e = "B1_8"/; s,^data = .*,data = [25\, "gpiochip1:24"\, "/dev/gpiochip2:23"\, 18],' "$LCDCTL_CONFIG"
}

# A backpack with the default timing, whose replay judges only the glass.
connect_never_busy() {
  connect pcf8574 100 4100
  module="pcf8574 0 0"
}

# seen NAME...: those lines of the replay, apart by "|".
seen() {
  # shellcheck disable=SC2086
  replay $module </proc/lcdtap >/tmp/seen || echo "the replay failed"
  for name; do sed -n "s/^$name //p" /tmp/seen; done | paste -sd '|'
}

# until_true COMMAND...: waits for up to a minute.
until_true() {
  for _ in $(seq 600); do
    "$@" && return
    sleep 0.1
  done
  return 1
}

shows() { [ "$(seen "$1")" = "$2" ]; }
has_lines() { [ "$(wc -l <"$1")" -ge "$2" ]; }
has_listeners() { [ "$(find /run/lock -name '*.listener-*' | wc -l)" -ge "$1" ]; }
has_reader() { grep -q lcdctl-buttons /sys/kernel/debug/gpio; }

# crowd PLACE COUNT: an outsider makes so many folders there, with names like those of lcdctl's own.
crowd() {
  seq "$2" | xargs printf "$1/lcdctl-gpiochip0.%016d\n" | su guest -c 'xargs mkdir'
  expect "the crowd in $1" "$(find "$1" -user guest -name '*.0*' | wc -l)" "$2"
}

push() { tap button "$1" 1 && sleep 0.05 && tap button "$1" 0 && sleep 0.1; }

# shellcheck disable=SC2034 # The scripts that source this file read it.
KEYPAD='[keypad]
rows = [5, 6, 13, 19]
columns = [12, 16, 20, 21]'

# contact ROW COLUMN 1|0: the keypad's key between these lines closes or opens. It has no bounce, which a busy guest
# would stretch into a second press.
contact() { tap join "$@"; }

keyboard() { echo "$*" >/proc/keytap; }
# keyboard_is NUMBER PATTERN: whether its count of openings, and `grabbed` or `free`, match.
keyboard_is() { sed -n "$(($1 + 1))p" /proc/keytap | grep -qx "$2"; }
# type_on NUMBER CODE...: presses and releases each key.
type_on() {
  number=$1 && shift
  for code; do keyboard event "$number" 1 "$code" 1 && keyboard event "$number" 1 "$code" 0; done
}

passed=0 failed=0

# expect WHAT GOT PATTERN
expect() {
  # shellcheck disable=SC2254
  case $2 in
    $3) passed=$((passed + 1)) ;;
    *) failed=$((failed + 1)) && echo "FAILED: $1: got '$2', expected '$3'" ;;
  esac
}

conclude() {
  echo "$passed passed, $failed failed"
  [ "$failed" = 0 ] && [ "$passed" -gt 0 ]
}
