# A machine's life under systemd, from packaging/install to the kernel's last moment.
#   boot.sh prepare|up|last gpio|pcf8574 poweroff|reboot
# The GPIO machine has the status pages and the panel. The other has `hold`, and a unit that prints before udev has run;
# and this is its image's first boot.
# shellcheck shell=sh disable=SC2154
export PATH=/usr/local/bin:/usr/sbin:/usr/bin:/opt/test LCDCTL_CONFIG=/etc/lcdctl/config.toml
. /opt/test/guest.sh
step=$1 bus=$2 ending=$3 units=/etc/systemd/system hook=/usr/lib/systemd/system-shutdown
# shellcheck disable=SC2034 # `seen` reads it.
module="$bus 100 4100"

# unit NAME TARGET UNIT_LINES SERVICE_LINES: a service that TARGET wants.
unit() {
  printf '[Unit]\n%b\n[Service]\nStandardOutput=tty\nTTYPath=/dev/ttyS0\n%b\n' "$3" "$4" >"$units/$1.service"
  mkdir -p "$units/$2.target.wants"
  ln -s "../$1.service" "$units/$2.target.wants"
}

# in_sandbox SETTING: what a service with that setting is told as it tries to print.
in_sandbox() {
  printf '[Service]\nType=oneshot\nUser=lcdctl\n%s\nStandardOutput=truncate:/run/told\nExecStart=-lcdctl clear\n' "$1" \
    >"/run/systemd/system/sandbox-${1%=*}.service"
  systemctl start "sandbox-${1%=*}" && cat /run/told
}

# recipe HEADING LANGUAGE: that block of the cookbook.
recipe() { sed "1,/^### $1\$/d" /project/docs/cookbook.md | sed "1,/^...$2\$/d" | sed '/^```/,$d'; }

kitchen_shows() { lcdctl -c /etc/lcdctl/kitchen.toml show | grep -q "$1"; }
has_reloaded() { [ "$(journalctl -u 'lcdctl-*' | grep -c 'reloaded /etc')" = 3 ]; }

# This runs before systemd does, as in an image's chroot.
prepare() {
  mkdir /etc/lcdctl
  connect "$bus" 100 4100
  sed -i 's/^refresh = .*/refresh = "1s"/' "$LCDCTL_CONFIG"
  BINARY=/opt/test/lcdctl /project/packaging/install
  expect "installing drives no pin" "$(seen strobes)" 0
  expect "installing enables nothing" "$(find $units -name 'lcdctl*')" ""
  if [ "$bus" = gpio ]; then
    cp /usr/bin/ping /opt/test && setcap cap_net_raw+ep /opt/test/ping
    cat >>"$LCDCTL_CONFIG" <<'END'
[status]
on_exit = "Stopped"
dark_on_exit = true
[status.values]
ping = { command = "/opt/test/ping -c1 127.0.0.1 >/dev/null && echo up || echo DOWN", timeout = "1m" }
init = { command = "pgrep -o systemd", timeout = "1m" }
[[status.page]]
rows = ["Pages", "{ping} {init}"]
[[input]]
name = "Tap Keys"
[buttons]
down = 6
select = 16
[[panel.item]]
button = "s"
run = "touch /run/started; until [ -e /run/go ]; do sleep 0.1; done; echo done && touch /run/ended"
# This action keeps a disk busy, and is slow to stop.
[[panel.item]]
button = "b"
run = "cd /data; trap 'sleep 1; exit' TERM; touch /run/busy; sleep 999 & wait"
END
    lcdctl config example --panel >>"$LCDCTL_CONFIG"
    keyboard plug 0 1
    lcdctl setup --yes --services
  else
    systemctl --quiet enable lcdctl-hold lcdctl-announce
    echo uninitialized >/etc/machine-id
    # Only lcdctl's units are left to the first boot's choice, since the host's /usr may have any others.
    mkdir /etc/systemd/system-preset
    printf 'enable lcdctl-*\ndisable *\n' >/etc/systemd/system-preset/99-test.preset
    # The cookbook's unit is made to come even before udev.
    recipe "Print early in the boot" ini | sed 's/--row 2 .*/--row 1 Booting/' >$units/early.service
    printf '[Unit]\nBefore=systemd-udevd.service systemd-tmpfiles-setup.service\n' >>$units/early.service
    systemctl --quiet enable early
  fi
  for unused in getty.target systemd-logind.service systemd-firstboot.service; do ln -s /dev/null $units/$unused; done
  unit up multi-user After=multi-user.target "ExecStart=sh /opt/test/boot.sh up $bus $ending"
  # This unit is slow to stop, and stops before `status` does.
  unit slow multi-user After=lcdctl-status.service 'Type=oneshot\nRemainAfterExit=yes\nExecStart=true\nExecStop=sleep 3'
  unit unmounted final 'DefaultDependencies=no\nAfter=umount.target\nBefore=final.target' \
    'Type=oneshot\nExecStart=sh -c "grep -q /data /proc/mounts || echo mark >/proc/lcdtap"'
  # This hook works for a while, and ends. Its child holds systemd up meanwhile, so that it can judge the glass after that.
  cat >$hook/test <<END
#!/bin/sh
sleep 3
echo mark >/proc/lcdtap
kill -STOP \$PPID
(sh /opt/test/boot.sh last $bus $ending; kill -CONT \$PPID) >/dev/ttyS0 2>&1 &
END
  chmod +x $hook/test
}

up() {
  if [ "$bus" = gpio ]; then
    until_true shows row2 "up 1"
    expect "ping and pgrep work under the unit" "$(seen row1 row2)" "Pages|up 1"
    lcdctl press s && until_true [ -e /run/started ]
    # The panel is root's, and so may read the keyboard.
    systemctl stop lcdctl-panel && until_true keyboard_is 0 '.* free'
    touch /run/go && until_true [ -e /run/ended ]
    expect "an action outlives the panel's unit" "$(ls /run/ended)" /run/ended
    expect "the pages' unit may not read a keyboard" "$(head -1 /proc/keytap)" "* free"
    mkdir -p /etc/udev/rules.d
    lcdctl doctor | grep -o 'SUBSYSTEM==.*' >/etc/udev/rules.d/99-lcdctl-input.rules
    udevadm control --reload && udevadm trigger --subsystem-match=input
    until_true keyboard_is 0 '.* grabbed'
    expect "until it has the doctor's rule" "$(head -1 /proc/keytap)" "* grabbed"
    systemctl start lcdctl-panel
    expect "a reload" "$(systemctl reload lcdctl-status lcdctl-hold lcdctl-panel 2>&1 && echo yes)" yes
    until_true has_reloaded
    expect "each unit has reloaded" "$(has_reloaded && echo yes)" yes
    lcdctl press b && until_true [ -e /run/busy ]
    # A second display's strobes are not in this machine's replay, so its remembered screen stands for its glass.
    recipe "Run a second display" toml | sed s/0x26/0x27/ >/etc/lcdctl/kitchen.toml
    tap board 27
    recipe "Run a second display" bash | sed 's/^sudo //' | sh 2>/dev/null
    until_true kitchen_shows Kitchen
    expect "a second display" "$(kitchen_shows Kitchen && systemctl is-active lcdctl-hold@kitchen)|$(seen row1)" "active|Pages"
  else
    expect "the first boot has enabled nothing" "$(find $units -name 'lcdctl*' -printf '%f\n' | sort | xargs)" \
      "lcdctl-announce-boot.service lcdctl-announce-stopping.service lcdctl-announce.service lcdctl-hold.service"
    # Root's second message must reach the folder that `hold` made.
    sleep 2
    expect "an early message survives hold" "$(systemctl is-active lcdctl-hold)|$(seen row1)" "active|Booting"
    lcdctl print --row 2 later
    sleep 2
    expect "and root's next one too" "$(seen row1 row2)" "Booting|later"
    expect "the display has one folder" "$(find /run/lcdctl /run/lock -name 'lcdctl-*')" /run/lcdctl/lcdctl-i2c-1
    { recipe "Show that a service has failed" ini && printf '[Service]\nExecStart=false\n'; } >/run/systemd/system/job.service
    systemctl start job && until_true shows row1 "job failed" && sleep 1
    systemctl stop lcdctl-failed@job
    expect "a failed unit's post goes when its unit is stopped" "$(seen row1 row2)" "Booting|later"
    # This script fails at first, as one does that is started too early.
    recipe "Run a script at every boot" ini | sed 's/=pi$/=lcdctl/; s/=5$/=0.1/; s,=/home.*,=sh /run/script,' >/run/systemd/system/mine.service
    echo '[ -e /dev/shm/tried ] && exec lcdctl print --row 3 mine; touch /dev/shm/tried' >/run/script
    systemctl start mine && until_true shows row3 mine
    systemctl stop mine
    expect "a script of one's own" "$(seen row3)" mine
    { printf '[Service]\nType=oneshot\nDynamicUser=yes\nPrivateDevices=yes\nExecStart=lcdctl print --row 3 boxed\n' &&
      recipe "Print from a sandboxed service" ini; } >/run/systemd/system/boxed.service
    systemctl start boxed
    expect "a sandbox that has been opened" "$(seen row3)" boxed
  fi
  before=$(seen row1)
  systemctl restart lcdctl-announce
  $hook/lcdctl poweroff
  expect "neither a restart nor a writable disk announces" "$(seen row1)" "$before"
  expect "a read-only sandbox" "$(in_sandbox ProtectSystem=strict)" "*ReadWritePaths=/run/lcdctl*"
  expect "a sandbox with no devices" "$(in_sandbox PrivateDevices=yes)" "*hidden from this service*"
  expect "a failed unit" "$(systemctl list-units --failed --no-legend 'lcdctl*')" ""
  [ "$bus" = gpio ] || return 0
  # This mistake stays for the shutdown.
  printf '[[status.page]]\nrows = ["no quote]\n' >>"$LCDCTL_CONFIG"
  expect "the panel needs no page" "$(systemctl reload lcdctl-panel 2>&1)|$(systemctl is-active lcdctl-panel)" "|active"
  for name in status hold; do
    expect "a reload of $name with a mistake" "$(systemctl reload lcdctl-$name 2>&1)|$(systemctl is-active lcdctl-$name)" "*failed*|active"
  done
}

# The machine that has a panel is shut down from that, by its wired buttons.
shut_down() {
  if [ "$bus" = gpio ]; then
    push 16
    for shown in ">Restart" "Shut down?"; do
      until_true shows row1 "$shown"
      sleep 1 && push 6 && push 16
    done
    # If that has failed, the guest still ends, and its history says so.
    sleep 30 && lcdctl announce reboot && sleep 1
  fi
  systemctl start --no-block --job-mode=replace-irreversibly "$ending.target"
}

last() {
  if [ "$bus" = gpio ]; then
    until_true shows row1 "Safe to unplug"
    # systemd may stop `status` before the shutdown is announced, but its last words must never come after that.
    expect "the announcements" "$(seen history | sed -E 's/\| Restart//; s/\?(\|Pages)?(\|Stopped)?\|/?|/')" \
      "Starting...|Pages|>Restart|Shut down?|Shutting down|(mark)|(mark)|Safe to unplug"
  else
    expect "the announcements" "$(seen history)" "Booting|job failed|Booting|Shutting down|(mark)|Restarting|(mark)"
  fi
  expect "the glass at the end" "$(seen row2 lit violations)" "|true|none"
}

if [ -f /opt/test/counts ]; then read -r passed failed </opt/test/counts; fi
$step
if [ "$step" = last ]; then
  conclude
  echo "guest exited with $?"
else
  echo "$passed $failed" >/opt/test/counts
  if [ "$step" = up ]; then shut_down; fi
fi
