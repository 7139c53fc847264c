// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * A GPIO chip like a Pi 4's header, and an I2C bus with one board on it, that
 * record when their pins change. They know nothing of the LCD: replay.rs does.
 *
 * Reading /proc/lcdtap gives a line for each event: nanoseconds, a letter and
 * a hexadecimal number. The letters are g (the GPIO levels), p (a PCF8574's
 * port), x (an MCP23017's ports), b (RS and a byte, for a controller that
 * speaks I2C), r (a read of that controller), s (a keypad has joined a high
 * output to a low one), m (a mark) and n (the bytes on the I2C bus since the
 * mark). Writing it takes:
 *
 *   power       start a new record, with the expanders as they power up
 *   reset       make every line an input with its pull from boot
 *   mark        put a mark in the record
 *   float N     1 makes freed lines inputs; 0 lets them keep their level
 *   kill N      SIGKILL whoever makes the Nth fall of E from now; 0 disarms
 *   board A     who answers: 27 a PCF8574, 20 an MCP23017, 3e a controller
 *   byte N      microseconds for a byte on the I2C bus
 *   button L N  1 grounds line L, and 0 lets it go; either bounces once
 *   join L M N  1 joins lines L and M, as a keypad's key does; 0 parts them
 */
#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/gpio/driver.h>
#include <linux/gpio/machine.h>
#include <linux/i2c.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/module.h>
#include <linux/proc_fs.h>
#include <linux/sched/signal.h>
#include <linux/seq_file.h>
#include <linux/vmalloc.h>

#define LINE_COUNT 28
#define E_LINE BIT(8)
#define E_PORT_BIT BIT(2)
#define HOGGED_LINE 4
#define PCF8574 0x27
#define MCP23017 0x20
#define CONTROLLER 0x3e
#define LONGEST_MESSAGE 61 /* as on a CP2112 */
#define CAPACITY (1 << 20)

struct event {
	u64 at;
	u32 levels;
	char kind;
};

static DEFINE_MUTEX(tap);
static struct event *record;
static size_t recorded;
static int lines_float, falls_to_kill;

static u32 is_output, latch, pulled_up = GENMASK(8, 0);
static u32 grounded;
/* For each line, those that a closed key joins it to; and the lines that any key has touched. */
static u32 joined[LINE_COUNT], on_keypad;
static int first_irq;

static unsigned int board = PCF8574, byte_us = 90 /* nine clocks at 100 kHz */, bus_bytes;
static u8 port = 0xff;

enum { IODIR = 0, IOCON = 5, GPIO = 9, OLAT = 10, REGISTER_COUNT };
static u8 registers[2][REGISTER_COUNT], pointer;

static void note(char kind, u32 levels)
{
	if (recorded < CAPACITY)
		record[recorded++] = (struct event){ ktime_get_ns(), levels, kind };
}

static void note_change(char kind, u32 before, u32 after, u32 e)
{
	if (before == after)
		return;
	note(kind, after);
	if (before & ~after & e && falls_to_kill && --falls_to_kill == 0)
		send_sig(SIGKILL, current, 1);
}

/* These lines, and all that a keypad joins to them. */
static u32 with_joined(u32 lines)
{
	u32 before;

	do {
		before = lines;
		for (u32 left = lines & on_keypad; left; left &= left - 1)
			lines |= joined[__ffs(left)];
	} while (lines != before);
	return lines;
}

/* A pull-up against a pull-down reads low. */
static u32 line_levels(void)
{
	u32 low = with_joined((~latch & is_output) | (grounded & ~is_output));
	u32 high = with_joined(latch & is_output);

	return ~low & (high | ~with_joined(~pulled_up)) & GENMASK(LINE_COUNT - 1, 0);
}

/* Changes some bits of one of the lines' states, and raises the interrupts of the lines that follow. */
static void change_lines(u32 *state, u32 mask, u32 bits)
{
	u32 before, changed;

	mutex_lock(&tap);
	before = line_levels();
	*state ^= (*state ^ bits) & mask;
	changed = before ^ line_levels();
	note_change('g', before, before ^ changed, E_LINE);
	if (with_joined(latch & is_output) & ~latch & is_output)
		note('s', 0);
	mutex_unlock(&tap);
	for (; changed; changed &= changed - 1)
		if (irq_has_action(first_irq + __ffs(changed)))
			generic_handle_irq_safe(first_irq + __ffs(changed));
}

static int tap_get(struct gpio_chip *chip, unsigned int line)
{
	return line_levels() >> line & 1;
}

static void tap_set_many(struct gpio_chip *chip, unsigned long *mask, unsigned long *bits)
{
	change_lines(&latch, *mask, *bits);
}

static void tap_set(struct gpio_chip *chip, unsigned int line, int level)
{
	change_lines(&latch, BIT(line), !!level << line);
}

static int tap_direction(struct gpio_chip *chip, unsigned int line)
{
	return is_output >> line & 1 ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int tap_input(struct gpio_chip *chip, unsigned int line)
{
	change_lines(&is_output, BIT(line), 0);
	return 0;
}

static int tap_output(struct gpio_chip *chip, unsigned int line, int level)
{
	tap_set(chip, line, level);
	change_lines(&is_output, BIT(line), BIT(line));
	return 0;
}

static int tap_configure(struct gpio_chip *chip, unsigned int line, unsigned long config)
{
	enum pin_config_param what = pinconf_to_config_param(config);

	if (what != PIN_CONFIG_BIAS_PULL_UP && what != PIN_CONFIG_BIAS_PULL_DOWN)
		return -ENOTSUPP;
	change_lines(&pulled_up, BIT(line), (what == PIN_CONFIG_BIAS_PULL_UP) << line);
	return 0;
}

static void tap_free(struct gpio_chip *chip, unsigned int line)
{
	change_lines(&is_output, lines_float << line, 0);
}

static int tap_to_irq(struct gpio_chip *chip, unsigned int line)
{
	return first_irq + line;
}

static char name_text[LINE_COUNT][8];
static const char *names[LINE_COUNT];

static struct gpio_chip header = {
	.label = "pinctrl-bcm2711",
	.owner = THIS_MODULE,
	.base = -1,
	.ngpio = LINE_COUNT,
	.names = names,
	.can_sleep = true,
	.get = tap_get,
	.set = tap_set,
	.set_multiple = tap_set_many,
	.get_direction = tap_direction,
	.direction_input = tap_input,
	.direction_output = tap_output,
	.set_config = tap_configure,
	.free = tap_free,
	.to_irq = tap_to_irq,
};

/* Two more chips, which are other ways to the same pins. Their lines are named B1_0 and so on. */
static struct gpio_chip banks[2];
static char bank_name_text[2][LINE_COUNT][8];
static const char *bank_names[2][LINE_COUNT];

static int add_bank(int index, const char *label)
{
	for (int line = 0; line < LINE_COUNT; line++) {
		snprintf(bank_name_text[index][line], sizeof(bank_name_text[index][line]), "B%d_%d", index + 1, line);
		bank_names[index][line] = bank_name_text[index][line];
	}
	banks[index].label = label;
	banks[index].names = bank_names[index];
	return gpiochip_add_data(&banks[index], NULL);
}

static u32 mcp23017_levels(void)
{
	return (registers[0][OLAT] & ~registers[0][IODIR]) | (registers[1][OLAT] & ~registers[1][IODIR]) << 8;
}

/* No key is ever down, and the pointer never moves: lcdctl names it for each message. */
static void mcp23017_exchange(u8 *byte, bool is_read)
{
	bool is_banked = registers[0][IOCON] & 0x80;
	int side = (is_banked ? pointer >> 4 : pointer) & 1, which = is_banked ? pointer & 0x0f : pointer >> 1;
	u32 before = mcp23017_levels();

	if (which >= REGISTER_COUNT)
		return;
	if (is_read)
		*byte = which == GPIO ? registers[side][OLAT] | registers[side][IODIR] : registers[side][which];
	else if (which == IOCON)
		registers[0][IOCON] = registers[1][IOCON] = *byte;
	else
		registers[side][which == GPIO ? OLAT : which] = *byte;
	note_change('x', before, mcp23017_levels(), BIT(13));
}

static void pass_a_byte(void)
{
	udelay(byte_us);
	bus_bytes++;
}

static bool exchange(struct i2c_msg *message)
{
	bool is_read = message->flags & I2C_M_RD;
	int control = -1;

	pass_a_byte();
	if (message->addr != board)
		return false;
	for (int n = 0; n < message->len && !fatal_signal_pending(current); n++) {
		u8 *byte = &message->buf[n];

		pass_a_byte();
		if (board == PCF8574 && is_read) {
			*byte = port;
		} else if (board == PCF8574) {
			note_change('p', port, *byte, E_PORT_BIT);
			port = *byte;
		} else if (board == MCP23017 && n == 0 && !is_read) {
			pointer = *byte;
		} else if (board == MCP23017) {
			mcp23017_exchange(byte, is_read);
		} else if (is_read) {
			note('r', 0);
		} else if (control < 0) {
			control = *byte;
		} else {
			note_change('b', BIT(16), !!(control & 0x40) << 8 | *byte, BIT(16));
			control = control & 0x80 ? -1 : control;
		}
	}
	return true;
}

static int tap_transfer(struct i2c_adapter *bus, struct i2c_msg *messages, int count)
{
	int done = 0;

	mutex_lock(&tap);
	while (done < count && exchange(&messages[done]))
		done++;
	mutex_unlock(&tap);
	return done == count ? count : -EREMOTEIO;
}

static u32 tap_abilities(struct i2c_adapter *bus)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm tap_algorithm = {
	.master_xfer = tap_transfer,
	.functionality = tap_abilities,
};

static const struct i2c_adapter_quirks tap_quirks = { .max_write_len = LONGEST_MESSAGE };

static struct i2c_adapter bus_1 = {
	.name = "lcdtap",
	.owner = THIS_MODULE,
	.nr = 1,
	.algo = &tap_algorithm,
	.quirks = &tap_quirks,
};

static int print_record(struct seq_file *out, void *unused)
{
	mutex_lock(&tap);
	for (struct event *event = record; event < record + recorded; event++)
		seq_printf(out, "%llu %c %x\n", event->at, event->kind, event->levels);
	seq_printf(out, "0 n %x\n", bus_bytes);
	if (recorded == CAPACITY)
		seq_puts(out, "overflow\n");
	mutex_unlock(&tap);
	return 0;
}

static int open_record(struct inode *inode, struct file *file)
{
	return single_open_size(file, print_record, NULL, PAGE_SIZE + 32 * recorded);
}

static ssize_t obey(struct file *file, const char __user *text, size_t length, loff_t *at)
{
	char order[32] = "";
	ssize_t result = length;
	unsigned int line, other, is_down;

	if (copy_from_user(order, text, min(length, sizeof(order) - 1)))
		return -EFAULT;
	if (sscanf(order, "button %u %u", &line, &is_down) == 2 && line < LINE_COUNT) {
		/* In a script, a busy guest would stretch the bounce into a second press. */
		change_lines(&grounded, BIT(line), !!is_down << line);
		change_lines(&grounded, BIT(line), !is_down << line);
		change_lines(&grounded, BIT(line), !!is_down << line);
		return length;
	}
	if (sscanf(order, "join %u %u %u", &line, &other, &is_down) == 3 && max(line, other) < LINE_COUNT) {
		on_keypad |= BIT(line) | BIT(other);
		change_lines(&joined[line], BIT(other), !!is_down << other);
		change_lines(&joined[other], BIT(line), !!is_down << line);
		return length;
	}
	mutex_lock(&tap);
	if (sysfs_streq(order, "power")) {
		recorded = 0;
		port = 0xff;
		note('g', line_levels());
		note('p', port);
		memset(registers, 0, sizeof(registers));
		registers[0][IODIR] = registers[1][IODIR] = 0xff;
		note('x', 0);
	} else if (sysfs_streq(order, "reset")) {
		is_output = 0;
		pulled_up = GENMASK(8, 0);
	} else if (sysfs_streq(order, "mark")) {
		note('m', 0);
		bus_bytes = 0;
	} else if (sscanf(order, "float %d", &lines_float) != 1 &&
		   sscanf(order, "board %x", &board) != 1 && sscanf(order, "byte %u", &byte_us) != 1 &&
		   sscanf(order, "kill %d", &falls_to_kill) != 1) {
		result = -EINVAL;
	}
	mutex_unlock(&tap);
	return result;
}

static const struct proc_ops record_file = {
	.proc_open = open_record,
	.proc_read = seq_read,
	.proc_write = obey,
	.proc_release = single_release,
};

static int __init tap_init(void)
{
	int error;

	record = vmalloc(CAPACITY * sizeof(*record));
	if (!record || !proc_create("lcdtap", 0600, NULL, &record_file))
		return -ENOMEM;
	first_irq = irq_alloc_descs(-1, 0, LINE_COUNT, 0);
	if (first_irq < 0)
		return first_irq;
	for (int line = 0; line < LINE_COUNT; line++) {
		irq_set_chip_and_handler(first_irq + line, &dummy_irq_chip, handle_simple_irq);
		irq_clear_status_flags(first_irq + line, IRQ_NOREQUEST);
		/* Not GPIOn: a mainline kernel's names are not either. */
		snprintf(name_text[line], sizeof(name_text[line]), "PAD_%d", line);
		names[line] = name_text[line];
	}
	banks[0] = banks[1] = header;
	error = gpiochip_add_data(&header, NULL) ?: add_bank(0, "bank1") ?: add_bank(1, "bank2");
	if (error)
		return error;
	gpiochip_request_own_desc(&header, HOGGED_LINE, "spi0 CS0", GPIO_ACTIVE_HIGH, GPIOD_IN);
	return i2c_add_numbered_adapter(&bus_1);
}
module_init(tap_init);

MODULE_DESCRIPTION("GPIO and I2C pins that record their edges");
MODULE_LICENSE("Dual MIT/GPL");
