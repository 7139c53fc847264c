// SPDX-License-Identifier: MIT OR GPL-2.0
/* Binds the kernel's own hd44780 driver to lcdtap's lines, as a device tree would. */
#include <linux/gpio/machine.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#define LINE(offset, role, index) GPIO_LOOKUP_IDX("pinctrl-bcm2711", offset, role, index, GPIO_ACTIVE_HIGH)

static struct gpiod_lookup_table wiring = {
	.dev_id = "hd44780",
	.table = {
		LINE(7, "rs", 0), LINE(8, "enable", 0),
		LINE(25, "data", 0), LINE(24, "data", 1), LINE(23, "data", 2), LINE(18, "data", 3),
		{},
	},
};

static const struct property_entry glass[] = {
	PROPERTY_ENTRY_U32("display-width-chars", 16),
	PROPERTY_ENTRY_U32("display-height-chars", 4),
	PROPERTY_ENTRY_U32("internal-buffer-width", 16),
	{},
};

static int __init peer_init(void)
{
	struct platform_device_info info = { .name = "hd44780", .id = PLATFORM_DEVID_NONE, .properties = glass };

	gpiod_add_lookup_table(&wiring);
	return PTR_ERR_OR_ZERO(platform_device_register_full(&info));
}
module_init(peer_init);

MODULE_DESCRIPTION("An hd44780 device on lcdtap");
MODULE_LICENSE("Dual MIT/GPL");
