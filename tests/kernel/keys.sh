# A keypad and input devices against a real kernel. No check counts on the guest's speed: a key stays down until it
# has been printed.
# shellcheck shell=sh

printed() { paste -sd ' ' /tmp/keys; }
has_painted() { [ "$(seen strobes)" != 0 ]; }
has_printed() { [ "$(tail -1 /tmp/keys)" = "$1" ]; }
# listen [WRAPPER]: starts `buttons`, and waits until its helpers have the keys.
listen() {
  $1 lcdctl buttons >/tmp/keys &
  listener=$!
  until_true has_painted
}
stop() { kill "$@" && wait $listener 2>/dev/null; }
hold() { contact "$1" "$2" 1 && until_true has_printed "$3"; }
# node_of NUMBER: the node of the NUMBERth device that is called Tap Keys.
node_of() { grep -l 'Tap Keys' /sys/class/input/event*/device/name | sed -n "$1s,/sys/class\(.*\)/device/name,/dev\1,p"; }

for wrapper in env without-v1; do
  connect gpio 100 4100
  echo "$KEYPAD" >>"$LCDCTL_CONFIG"
  listen $wrapper
  set -- 1 2 3 up 4 5 6 down 7 8 9 C left 0 select D
  all=$*
  for row in 5 6 13 19; do
    for column in 12 16 20 21; do hold $row $column "$1" && contact $row $column 0 && shift; done
  done
  expect "each key, with $wrapper" "$(printed)" "$all"
  # 1, 4 and 2 make a ghost of 5. Once 1 is let go, 2 counts.
  hold 5 12 1 && hold 6 12 4 && contact 5 16 1 && sleep 0.5
  expect "a ghost, with $wrapper" "$(printed)" "$all 1 4"
  contact 5 12 0 && until_true has_printed 2
  contact 5 12 1 && contact 5 16 0
  # Two keys in one column would short a row that was driven high, so the readers are killed while those are down.
  for round in a b c; do
    killall -KILL exe && stop -KILL $listener
    $wrapper lcdctl menu "$round" >/dev/null &
    listener=$!
    until_true shows row1 ">$round"
  done
  stop $listener
  contact 5 12 0 && contact 6 12 0
  expect "no wrong key and no short, with $wrapper" "$(printed | sed 's/ 1$//')|$(seen violations)" "$all 1 4 2|none"
done

# The display's own lines do drive high, so a key between two of them shows that a short would be seen.
connect gpio 100 4100
contact 7 11 1 && lcdctl print x && contact 7 11 0
expect "the record shows a short" "$(seen violations)" "*driven high*"

connect gpio 100 4100
printf '%s\n[[input]]\nname = "Tap Keys"\naxis = true\nkeys = { KEY_PLAYPAUSE = "play" }\n' "$KEYPAD" >>"$LCDCTL_CONFIG"
keyboard plug 2 1
expect "the doctor, before it is plugged in" "$(lcdctl doctor)" '*"Other Keys"*"Tap Keys" is not there now*'
# This listener is first, and may not open the device.
rm -r /run/lock/* && tap power
su pi -c 'exec lcdctl buttons' >/tmp/keys-of-pi 2>/tmp/told-to-pi &
outsider=$!
until_true has_painted
lcdctl buttons >/tmp/keys &
listener=$!
until_true has_listeners 2
hold 5 12 1 && contact 5 12 0
keyboard plug 0 1 && keyboard plug 1 1
until_true keyboard_is 0 '.* grabbed' && until_true keyboard_is 1 '.* grabbed'
keyboard event 0 1 42 1 && type_on 0 30 3 && keyboard event 0 1 42 0 && type_on 0 79 28
until_true has_printed select
type_on 1 164 115 && keyboard event 1 2 0 -2
until_true has_lines /tmp/keys 9
expect "a keyboard of two nodes that comes late" "$(printed)" "1 A @ 1 select play volumeup up up"
until_true has_lines /tmp/keys-of-pi 9
expect "a listener that may not open it" "$(paste -sd ' ' /tmp/keys-of-pi)" "$(printed)"
kill $outsider && wait $outsider 2>/dev/null

lcdctl buttons --held 3s down >/tmp/held &
holder=$!
until_true has_listeners 2
keyboard event 0 1 42 1 && keyboard event 0 1 108 1 && until_true has_lines /tmp/held 1
keyboard plug 0 0 && keyboard plug 1 0
hold 6 16 5 && contact 6 16 0 && sleep 3
keyboard plug 0 1 && until_true keyboard_is 0 '.* grabbed'
type_on 0 48 && until_true has_printed b
expect "unplugged with keys down, and back" "$(printed)|$(cat /tmp/held)" "* up up 5 b|down"
kill $holder && wait $holder 2>/dev/null
stop $listener
expect "the grab ends, and the other device was never opened" "$(sed -n '1s/.* //p; 3p' /proc/keytap | paste -sd '|')" "free|0 free"

expect "a user is told why the keys do nothing" "$(su pi -c 'lcdctl menu --timeout 10ms a' 2>&1; echo "status $?")" \
  "warning: some keys do nothing: cannot open $(node_of 1)*lcdctl doctor*status 4"
expect "and the doctor has the rule" "$(su pi -c 'lcdctl doctor' 2>&1)" '*FAIL*ATTRS{name}=="Tap Keys", GROUP="gpio", MODE="0640"*'

# As udev would, this makes a link and then lets the group read the node.
sed -i 's,^name = .*,path = "/dev/input/by-id/tap"\ngrab = false,' "$LCDCTL_CONFIG"
su pi -c 'lcdctl -vv input --mask --title PIN' >/tmp/pin 2>/tmp/log &
until_true shows row1 PIN
mkdir /dev/input/by-id && ln -s "$(node_of 1)" /dev/input/by-id/tap
chgrp gpio "$(node_of 1)" && chmod 640 "$(node_of 1)"
# A helper starts its third thread once it has its keys.
has_two_readers() { [ "$(grep -l '^Threads:.3' /proc/[0-9]*/status | wc -l)" = 2 ]; }
until_true has_two_readers
type_on 0 8 && until_true shows row2 '*_'
expect "grab = false" "$(sed -n '1s/.* //p' /proc/keytap)" free
contact 6 16 1 && until_true shows row2 '**_' && contact 6 16 0
type_on 0 28
wait $!
expect "a PIN from both" "$(cat /tmp/pin)|$(grep -c trace /tmp/log)|$(seen violations)" "75|0|none"

# Presses that a stalled helper reads late have the kernel's time, so they do not answer a question from after them.
connect gpio 100 4100
printf '[buttons]\ndown = 6\nselect = 16\n' >>"$LCDCTL_CONFIG"
listen
until_true has_reader
killall -STOP exe && push 6 && push 16
lcdctl confirm Sure &
until_true shows row1 Sure && until_true has_listeners 2
killall -CONT exe && until_true has_printed select
expect "presses from before a question" "$(printed)|$(seen row4)" "down*select|>No  Yes"
kill $! && wait $! 2>/dev/null
stop $listener

lcdctl post first First --urgent
unshare -m sh -c 'mount -t proc -o subset=pid proc /proc && lcdctl post second Second'
expect "a call that cannot read the boot's ID" "$(lcdctl post --list | xargs)" "first second"

# While the chip is root's alone, any user can read root's copy of the screen.
connect gpio 100 4100
chown 0:0 /dev/gpiochip0 && chmod 600 /dev/gpiochip0
lcdctl print --row 1 before
lcdctl input --mask --title Secret >/dev/null &
until_true shows row1 Secret
expect "a dialog stays out of that copy" "$(grep -c is_dialog /run/lock/*.copy/*.json) $(grep -c is_dialog /run/lock/*0/*.json)" "0 1"
kill $!

conclude
