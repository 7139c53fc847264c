# Helpers for the scripts that run in the guest.
# shellcheck shell=sh

GPIO='[gpio]
rs = 7
rw = 11
e = "GPIO8"
data = [25, 24, 23, 18]
backlight = 15'

tap() { echo "$*" >/proc/lcdtap; }

# connect gpio|pcf8574 INSTRUCTION_US CLEAR_US: a freshly powered 16x4 module of that speed,
# a configuration for it, and nothing remembered.
connect() {
  module="$*"
  wiring=$GPIO
  [ "$1" = gpio ] || wiring=$(printf '[i2c]\naddress = 0x27\nkhz = 100')
  printf '[display]\ncolumns = 16\nrows = 4\nrefresh = "never"\n%s\n[timing]\ninstruction_us = %s\nclear_us = %s\n' \
    "$wiring" "$2" "$3" >"$LCDCTL_CONFIG"
  rm -rf /run/lock/* /run/lcdctl
  tap power
}

# seen NAME...: those lines of the replay, apart by "|".
seen() {
  # shellcheck disable=SC2086
  replay $module </proc/lcdtap >/tmp/seen || echo "the replay failed"
  for name; do sed -n "s/^$name //p" /tmp/seen; done | paste -sd '|'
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
