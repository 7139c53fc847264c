// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * Keyboards that can be plugged in and out. Numbers 0 and 1 are two nodes of
 * one device, "Tap Keys", and number 2 is "Other Keys".
 *
 * Reading /proc/keytap gives, for each, how often it has been opened and
 * whether it is grabbed. Writing it takes:
 *
 *   plug K N            1 plugs keyboard K in; 0 pulls it out
 *   event K TYPE CODE N it sends that event
 */
#include <linux/input.h>
#include <linux/module.h>
#include <linux/proc_fs.h>
#include <linux/seq_file.h>

#define KEYBOARD_COUNT 3

static struct keyboard {
	struct input_dev *device;
	int openings;
} keyboards[KEYBOARD_COUNT];

static int count_opening(struct input_dev *device)
{
	((struct keyboard *)input_get_drvdata(device))->openings++;
	return 0;
}

static int plug_in(struct keyboard *keyboard, const char *name)
{
	struct input_dev *device = input_allocate_device();

	if (!device)
		return -ENOMEM;
	device->name = name;
	device->open = count_opening;
	input_set_drvdata(device, keyboard);
	/* The console would open a device with any of the usual keys, so the other has none of those. */
	if (keyboard == &keyboards[2])
		input_set_capability(device, EV_KEY, KEY_OK);
	else
		for (int code = KEY_ESC; code <= KEY_PLAYPAUSE; code++)
			input_set_capability(device, EV_KEY, code);
	input_set_capability(device, EV_REL, REL_X);
	__set_bit(EV_REP, device->evbit);
	keyboard->device = device;
	return input_register_device(device);
}

static ssize_t obey(struct file *file, const char __user *text, size_t length, loff_t *at)
{
	char order[32] = "";
	unsigned int number, type, code;
	int value;

	if (copy_from_user(order, text, min(length, sizeof(order) - 1)))
		return -EFAULT;
	if (sscanf(order, "%*s %u", &number) != 1 || number >= KEYBOARD_COUNT)
		return -EINVAL;
	if (sscanf(order, "plug %*u %d", &value) == 1 && !value != !keyboards[number].device) {
		if (value)
			return plug_in(&keyboards[number], number == 2 ? "Other Keys" : "Tap Keys") ?: length;
		input_unregister_device(keyboards[number].device);
		keyboards[number].device = NULL;
	} else if (sscanf(order, "event %*u %u %u %d", &type, &code, &value) == 3 && keyboards[number].device) {
		input_event(keyboards[number].device, type, code, value);
		input_sync(keyboards[number].device);
	} else {
		return -EINVAL;
	}
	return length;
}

static int print_state(struct seq_file *out, void *unused)
{
	for (struct keyboard *keyboard = keyboards; keyboard < keyboards + KEYBOARD_COUNT; keyboard++)
		seq_printf(out, "%d %s\n", keyboard->openings,
			   keyboard->device && rcu_access_pointer(keyboard->device->grab) ? "grabbed" : "free");
	return 0;
}

static int open_state(struct inode *inode, struct file *file)
{
	return single_open(file, print_state, NULL);
}

static const struct proc_ops state_file = {
	.proc_open = open_state,
	.proc_read = seq_read,
	.proc_write = obey,
	.proc_release = single_release,
};

static int __init keytap_init(void)
{
	return proc_create("keytap", 0600, NULL, &state_file) ? 0 : -ENOMEM;
}
module_init(keytap_init);

MODULE_DESCRIPTION("Keyboards that a test plugs in and types on");
MODULE_LICENSE("Dual MIT/GPL");
