# The release binary against a real kernel, on the slowest module. The file names no chip,
# so every check also finds the header by its label.
# shellcheck shell=sh

# kills WHAT [WRAPPER]: SIGKILL at every third strobe of a paint, then one more call. That meets both halves of a byte.
kills() {
  $2 lcdctl print --row 1 kept
  tap mark
  strobe=0
  while strobe=$((strobe + 3)); do
    tap kill "$strobe"
    ($2 lcdctl print --row 2 "żab $strobe"; exit $?) 2>/dev/null && break
    [ $? = 137 ] || break
    $2 lcdctl print --row 2 "ok $strobe"
    expect "$1: after a kill at strobe $strobe" "$(seen row1 row2 flickers violations)" "kept|ok $strobe|0|none"
  done
  tap kill 0
  expect "$1: strobes that were killed" "$strobe" "[2-9][0-9]"
}

for bus in gpio pcf8574; do
  connect $bus 100 4100
  lcdctl print --row 1 Hello
  tap mark
  lcdctl print --row 3 'Third row'
  lcdctl refresh
  expect "$bus: two calls" "$(seen row1 row3 lit flickers violations)" "Hello|Third row|true|0|none"
  lcdctl backlight off
  lcdctl print --row 2 dark
  expect "$bus: the backlight stays off" "$(seen row2 lit violations)" "dark|false|none"
  kills $bus
done

for wrapper in env without-v1; do
  connect gpio 100 4100
  spread_over_chips
  kills "three chips, with $wrapper" $wrapper
done
expect "a chip that the user may not open" "$(su pi -c 'lcdctl print x' 2>&1)" "*/dev/gpiochip[12]: Permission denied*"
# A second display on the same lines but E, whose DB7 is on another chip, so that it would lock them in another order.
sed 's/^e = .*/e = "bank2:9"/; s/ 18\]/ "bank2:18"]/' "$LCDCTL_CONFIG" >/tmp/second.toml
for file in "$LCDCTL_CONFIG" /tmp/second.toml; do
  for call in $(seq 40); do lcdctl -c "$file" print --row 1 "call $call" || echo failed; done &
done >/tmp/failures
wait
expect "two displays on three chips" "$(cat /tmp/failures)|$(seen row1 violations)" "|call 40|none"

connect pcf8574 100 4100
sed -i s/0x27/0x3f/ "$LCDCTL_CONFIG"
tap mark
expect "a wrong address" "$(lcdctl print x 2>&1; echo "status $?")" "*nothing answers at 0x3F*0x27 answers*status 1"
expect "nothing is written to the address that answers" "$(seen strobes flickers)" "0|0"

connect gpio 100 4100
lcdctl init
# shellcheck disable=SC2034 # `seen` reads it.
module="gpio 150 4100"
expect "the replay objects to a module that is slower still" "$(seen violations)" "strobed while busy"

connect gpio 100 4100
expect "the first uAPI" "$(lcdctl doctor)" "*GPIO uAPI v1*they keep their level*"
expect "the second uAPI" "$(without-v1 lcdctl doctor)" "*GPIO uAPI v2*they keep their level*"
tap float 1
kills "floating lines, second uAPI" without-v1
expect "floating lines are found out" "$(lcdctl backlight on 2>&1)" "*lcdctl hold*"

lcdctl hold &
for _ in $(seq 100); do lcdctl doctor | grep -q 'keeps the backlight' && break; done
expect "no warning beside hold" "$(lcdctl backlight off 2>&1)" ""
for _ in $(seq 100); do [ "$(seen lit)" = false ] && break; done
expect "hold follows the backlight" "$(seen lit violations)" "false|none"
expect "a second hold" "$(timeout 5 lcdctl hold 2>&1 | head -2)" 'error: cannot claim GPIO15 (backlight)*
help: stop the other*'
kill $!
wait $!
expect "hold stops cleanly" $? 0
tap float 0

for bus in plate aip31068 st7032; do
  connect $bus 60 2200
  lcdctl print --clear "$(seq -s '' 10 41)"
  tap mark
  tap kill 9
  (lcdctl print --row 2 'killed on the way'; exit $?) 2>/dev/null
  expect "$bus: the kill" $? 137
  lcdctl print --row 2 mended
  expect "$bus" "$(seen row1 row2 row4 flickers violations)" "1011121314151617|mended|3435363738394041|0|none"
done
printf '[display]\ncolumns = 16\nrows = 2\n[i2c]\naddress = 0x27\n' >/tmp/backpack.toml
expect "a missing backpack" "$(lcdctl -c /tmp/backpack.toml print x 2>&1)" "*nothing answers*"
expect "setup finds a write-only module" "$(lcdctl setup --yes --out /tmp/found.toml)" "*aip31068*0x3E*"
sed -i s/0x27/0x3e/ /tmp/backpack.toml
expect "a forgotten model" "$(lcdctl -c /tmp/backpack.toml print x 2>&1)" "warning: *0x3E*model*"
expect "and nothing has read it" "$(seen violations)" none

for wrapper in env without-v1; do
  connect gpio 100 4100
  printf '[buttons]\nup = 5\nselect = 16\n' >>"$LCDCTL_CONFIG"
  $wrapper lcdctl buttons >/tmp/first &
  first=$!
  until_true has_reader
  $wrapper su pi -c "lcdctl buttons --count 3 --timeout 1m" >/tmp/second &
  until_true has_listeners 2
  push 5
  until_true has_lines /tmp/first 1
  kill -STOP $first
  push 16
  until_true has_lines /tmp/second 2
  kill -KILL $first
  wait $first 2>/dev/null
  # Until the next reader has the lines, a press is lost.
  has_taken_over() { push 5 && has_lines /tmp/second 3; }
  until_true has_taken_over
  wait $!
  expect "buttons, with $wrapper" "$(paste -sd ' ' /tmp/first)|$(paste -sd ' ' /tmp/second)" "up|up select up"
done
for wrapper in env without-v1; do
  connect gpio 100 4100
  printf '[buttons]\nup = "bank1:5"\nselect = "B2_16"\ndown = 6\n' >>"$LCDCTL_CONFIG"
  $wrapper lcdctl menu a b c >/tmp/chosen &
  until_true shows row1 ">a"
  for line in 6 6 5 16; do push $line; done
  wait $!
  expect "buttons on three chips, with $wrapper" "$(cat /tmp/chosen)" b
done
expect "an outsider cannot press" "$(su guest -c 'lcdctl press up' 2>&1)" "*Permission denied*"

# E floats high on GPIO8 until it is first claimed, and RS on GPIO7 must not move before it has fallen.
for wrapper in env without-v1; do
  tap reset
  connect gpio 100 4100
  $wrapper lcdctl print --row 1 first
  expect "E is claimed first, with $wrapper" "$(seen row1 violations)" "first|none"
done

connect gpio 100 4100
for row in 1 2 3 4; do
  for call in $(seq 50); do lcdctl print --row $row "row $row call $call" || echo failed; done &
done >/tmp/failures
wait
expect "concurrent writers all succeed" "$(cat /tmp/failures)" ""
expect "concurrent writers" "$(seen row1 row2 row3 row4 violations)" "row 1 call 50|row 2 call 50|row 3 call 50|row 4 call 50|none"

# A container's runtime makes a node of its own, with the same name and numbers.
mkdir /dev/container && cp -a /dev/gpiochip0 /dev/container
sed 's,^rs = ,chip = "/dev/container/gpiochip0"\n&,' "$LCDCTL_CONFIG" >/tmp/container.toml
for call in $(seq 50); do lcdctl -c /tmp/container.toml print --row 1 "inside $call" || echo failed; done >/tmp/failures &
for call in $(seq 50); do lcdctl print --row 2 "outside $call" || echo failed; done >>/tmp/failures
wait
expect "a container and its host" "$(cat /tmp/failures)|$(seen row1 row2 violations)" "|inside 50|outside 50|none"

for first in root pi; do
  connect gpio 100 4100
  su guest -c 'mkdir -m 777 /run/lock/lcdctl-gpiochip0; ln -s /etc /run/lock/lcdctl-gpiochip0.0'
  su $first -c 'umask 077; lcdctl print --row 1 first'
  tap mark
  su pi -c 'lcdctl print --row 2 pi'
  lcdctl print --row 3 root
  mkdir -m 755 /run/lcdctl
  lcdctl print --row 4 moved
  su pi -c 'lcdctl print --row 4 --col 7 too'
  expect "$first goes first" "$(seen row1 row2 row3 row4 flickers violations)" "first|pi|root|moved too|0|none"
  expect "/run/lcdctl is used once it exists" "$(ls /run/lcdctl/*)" "*gpiochip0-e8.json*"
  expect "an outsider's folder and link are not used" "$(find /run/lock/lcdctl-gpiochip0 /etc -name 'gpiochip*')" ""
done
expect "an outsider is refused" "$(su guest -c 'lcdctl clear' 2>&1; echo "status $?")" \
  "*/dev/gpiochip0: Permission denied*sudo usermod -aG gpio guest*status 1"
expect "an outsider cannot enter the folder" "$(su guest -c 'ls /run/lcdctl/*' 2>&1)" "*Permission denied*"

# Before udev has run the node is root's alone, and later it may change its group.
connect gpio 100 4100
chown 0:0 /dev/gpiochip0 && chmod 600 /dev/gpiochip0
lcdctl post gone Gone && lcdctl post gone --remove
expect "a post that root has removed early" "$(lcdctl post --list)" ""
lcdctl print --row 1 early
lcdctl print --row 1 --for 1m cover &
until_true shows row1 cover
expect "root's show has the covers" "$(lcdctl show | head -1)" "cover *"
kill $! && wait $!
tap mark
expect "an outsider cannot write to root's copy" "$(su guest -c 'touch /run/lock/lcdctl-gpiochip0.copy/x' 2>&1)" "*Permission denied*"
chgrp gpio /dev/gpiochip0 && chmod 660 /dev/gpiochip0
expect "a user sees root's early message" "$(su pi -c 'lcdctl show' | head -1)" "early *"
su pi -c 'lcdctl print --row 2 pi'
expect "the user's doctor reports the split" "$(su pi -c 'lcdctl doctor')" "*may be split*sudo lcdctl refresh*"
expect "root's doctor mends it" "$(lcdctl doctor)" "*was split*joined*"
chgrp i2c /dev/gpiochip0
su pi -c 'lcdctl print --row 3 regrouped'
lcdctl print --row 4 root
expect "one screen through it all" "$(seen row1 row2 row3 row4 flickers violations)" "early|pi|regrouped|root|0|none"
expect "and one folder" "$(ls /run/lock)" lcdctl-gpiochip0
chgrp gpio /dev/gpiochip0

# An outsider fills both open places, and takes the usual name in the better.
connect gpio 100 4100
su guest -c 'mkdir /run/lock/lcdctl-gpiochip0' && crowd /run/lock 300 && crowd /dev/shm 300
su pi -c 'lcdctl print --row 1 pi'
tap mark
lcdctl print --row 2 root
mkdir -m 777 /run/lcdctl
su pi -c 'lcdctl print --row 3 moved'
expect "one screen in a crowd" "$(seen row1 row2 row3 flickers violations)|$(su pi -c 'lcdctl show' | xargs)" "pi|root|moved|0|none|pi root moved"
rm -r /dev/shm/*

# A long-running process follows into a better folder, even one whose maker could not empty the old.
connect gpio 100 4100
sed -i 's/^refresh = .*/refresh = "1s"/' "$LCDCTL_CONFIG"
lcdctl print --row 1 first
su pi -c 'exec lcdctl hold' &
until_true [ -e /run/lock/lcdctl-gpiochip0/gpiochip0-e8.running ] && sleep 2
mkdir -m 777 /run/lcdctl
unshare -m sh -c 'mount --bind /run/lock /run/lock && mount -o remount,bind,ro /run/lock && lcdctl print --row 2 sandboxed'
until_true [ -e /run/lcdctl/lcdctl-gpiochip0/gpiochip0-e8.running ]
expect "hold follows a sandboxed call" "$(seen row1 row2 violations)|$(ls /run/lcdctl/*)" "first|sandboxed|none|*.running*"
kill $! && wait $!

connect gpio 100 4100
chown 0:0 /dev/gpiochip0 && lcdctl post early Early && chgrp gpio /dev/gpiochip0
expect "a user sees root's early post" "$(su pi -c 'lcdctl refresh; lcdctl post --list')" early
expect "and root's copy does not bring it back" "$(su pi -c 'lcdctl post early --remove; lcdctl refresh; lcdctl post --list')" ""

printf '[display]\ncolumns = 16\nrows = 4\n[gpio]\nrs = "P1-40"\ne = "J8:38"\ndata = ["P1-37", "P1-35", "P1-33", "P1-31"]\n' >/tmp/labels.toml
expect "labels get one cure" "$(lcdctl -c /tmp/labels.toml print x 2>&1 | grep help)" 'help: *"board"*rs = 40*e = 38*37, 35, 33, 31]?'

printf '[display]\ncolumns = 16\nrows = 4\n[gpio]\nrs = 37\ne = 35\ndata = [33, 31, 29, 23]\n' >/tmp/board.toml
expect "positions get one cure" "$(lcdctl -c /tmp/board.toml print x 2>&1 | grep help)" 'help: if *numbering = "board"*27'

sed 's/^backlight = 15/backlight = 4/' "$LCDCTL_CONFIG" >/tmp/busy.toml
expect "a busy backlight" "$(lcdctl -c /tmp/busy.toml print x 2>&1)" '*GPIO4 (backlight)*config.txt*remove that key'
sed -i 's/^rs = 7/rs = 4/' "$LCDCTL_CONFIG"
for wrapper in env without-v1; do
  expect "a busy line" "$($wrapper lcdctl print x 2>&1; echo "status $?")" '*GPIO4 (RS)*held by "spi0 CS0"*gpio.rs*status 1'
done
sed -i 's/^rs = 4/rs = 37/' "$LCDCTL_CONFIG"
expect "a header position" "$(lcdctl print x 2>&1; echo "status $?")" "*lcd.toml:7:*has no line 37*numbering*board*status 2"
sed -i 's/^rs = 37/rs = 7\nchip = "gpiochip9"/' "$LCDCTL_CONFIG"
expect "a missing chip" "$(lcdctl print x 2>&1; echo "status $?")" "*gpiochip9*/dev/gpiochip0 (pinctrl-bcm2711, 28 lines)*bank2*status 1"

conclude
