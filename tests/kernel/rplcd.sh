# The Python module beside RPLCD. python/tests/compare.py has the programs.
# shellcheck shell=sh

# The bus is fast, since only the glass is judged.
tap byte 1
tap board 27
LCDCTL_CONFIG='' python3 /python/compare.py kernel 40
expect "the comparison with RPLCD" $? 0

# A stray strobe puts the module out of step, and a second leaves a character behind.
tap byte 90
connect pcf8574 100 4100
sed -i /^refresh/d "$LCDCTL_CONFIG"
python3 -c 'import lcdctl, time; lcd = lcdctl.CharLCD("PCF8574", 0x27); lcd.write_string("Hello"); time.sleep(60)' &
until_true shows row1 Hello
python3 -c 'import smbus2; bus = smbus2.SMBus(1); [bus.write_byte(0x27, bits) for bits in [0x09, 0x0D, 0x09] * 161]'
expect "the text after stray strobes" "$(seen row1)" "#*"
sleep 6
expect "the text 6 s later" "$(seen row1 row2)" "Hello|"
kill -KILL $! && sleep 0.5
expect "the child of a killed program" "$(pidof lcdctl)" ""

python3 -c 'import itertools, lcdctl
lcd = lcdctl.CharLCD("PCF8574", 0x27)
for count in itertools.count(): lcd.cursor_pos = (0, 0); lcd.write_string(str(count % 10) * 16)' &
sleep 2
expect "calls beside a program that never sleeps" "$(for n in $(seq 10); do lcdctl print --row 2 "$n" && echo; done | wc -l)" 10
kill $!
conclude
