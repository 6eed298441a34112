// SPDX-License-Identifier: GPL-2.0-only
/*
 * Puts a CAT9532 on an I2C bus, and a chain of CAT4016s on three GPIOs, where no firmware describes
 * them, as on a USB adapter. Software nodes stand in for the device tree, with the same properties.
 * Copy this folder, and change the properties in add_led() and add_chain() to suit your board.
 *
 *   insmod cat-example-board.ko i2c_bus=7 address=0x60
 *   insmod cat-example-board.ko gpio_chip=cp2112_gpio pins=0,1,2 chips=1
 */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/gpio/machine.h>
#include <linux/i2c.h>
#include <linux/kmod.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#include "compat.h"

#define NO_BUS			(-1)
#define CAT9532_FIRST_ADDRESS	0x60
#define CAT9532_LAST_ADDRESS	0x67
#define CAT9532_LEDS		8
#define CAT4016_CHANNELS	16
#define CAT4016_MAX_CHIPS	256

enum { PIN_CLK, PIN_SIN, PIN_LATCH, PINS };

static int i2c_bus = NO_BUS;
module_param(i2c_bus, int, 0444);
MODULE_PARM_DESC(i2c_bus, "the number of the CAT9532's I2C bus");

static unsigned short address = CAT9532_FIRST_ADDRESS;
module_param(address, ushort, 0444);
MODULE_PARM_DESC(address, "the CAT9532's address, 0x60 to 0x67 (default: 0x60)");

static char *gpio_chip;
module_param(gpio_chip, charp, 0444);
MODULE_PARM_DESC(gpio_chip, "the label of the chain's GPIO chip");

static unsigned short pins[PINS];
static unsigned int num_pins;
module_param_array(pins, ushort, &num_pins, 0444);
MODULE_PARM_DESC(pins, "the lines of CLK, SIN and LATCH on that GPIO chip");

static unsigned int chips = 1;
module_param(chips, uint, 0444);
MODULE_PARM_DESC(chips, "the number of CAT4016s in the chain (default: 1)");

static struct fwnode_handle *cat9532_node, *chain_node;
static struct i2c_client *cat9532;
static struct device *i2c_owner;
static struct platform_device *chain;

static struct gpiod_lookup_table chain_lines = {
	.dev_id = "leds-cat4016",
	.table = { [PINS] = { } },
};

#define refuse(err, fmt, ...) ({ pr_err(fmt "\n", ##__VA_ARGS__); err; })

static int add_led(struct fwnode_handle *parent, const char *chip, unsigned int reg)
{
	char label[32];
	const struct property_entry properties[] = {
		PROPERTY_ENTRY_U32("reg", reg),
		PROPERTY_ENTRY_STRING("label", label),
		{ }
	};

	snprintf(label, sizeof(label), "%s::led%u", chip, reg);

	return PTR_ERR_OR_ZERO(fwnode_create_software_node(properties, parent));
}

/* Makes a chip's node, with a child for each of its first @leds outputs. */
static int add_nodes(struct fwnode_handle **node, const struct property_entry *properties,
		     const char *chip, unsigned int leds)
{
	int ret;

	*node = fwnode_create_software_node(properties, NULL);
	ret = PTR_ERR_OR_ZERO(*node);
	for (unsigned int reg = 0; reg < leds && !ret; reg++)
		ret = add_led(*node, chip, reg);

	return ret;
}

static void remove_nodes(struct fwnode_handle *node)
{
	struct fwnode_handle *child;

	if (IS_ERR_OR_NULL(node))
		return;

	fwnode_for_each_child_node(node, child)
		fwnode_remove_software_node(child);
	fwnode_remove_software_node(node);
}

static bool is_bound(struct device *dev, const char *module)
{
	/* This fails, and does no harm, if the driver is not installed but was loaded by insmod. */
	request_module("%s", module);
	wait_for_device_probe();

	return dev->driver;
}

static int add_cat9532(void)
{
	struct i2c_board_info info = { I2C_BOARD_INFO("cat9532", address) };
	struct i2c_adapter *adapter;
	struct i2c_client *client;
	int ret;

	ret = add_nodes(&cat9532_node, NULL, "cat9532", CAT9532_LEDS);
	if (ret)
		return ret;

	adapter = i2c_get_adapter(i2c_bus);
	if (!adapter)
		return refuse(-ENODEV, "i2c_bus=%d: there is no such bus", i2c_bus);

	/* An unplug frees the client unless we hold it, but hangs while we hold the adapter. */
	info.swnode = to_software_node(cat9532_node);
	client = i2c_new_client_device(adapter, &info);
	if (!IS_ERR(client)) {
		cat9532 = to_i2c_client(get_device(&client->dev));
		i2c_owner = get_device(adapter->dev.parent);
	}
	i2c_put_adapter(adapter);

	if (IS_ERR(client))
		return refuse(PTR_ERR(client), "address=%#x: cannot add a device there on i2c-%d",
			      address, i2c_bus);
	if (!is_bound(&client->dev, "leds-cat9532"))
		return refuse(-ENODEV,
			      "i2c_bus=%d address=%#x: no CAT9532 answers, or leds-cat9532 is missing",
			      i2c_bus, address);

	return 0;
}

static void remove_cat9532(void)
{
	/* An unplug unregisters the client too. It does so under this lock. */
	if (i2c_owner)
		device_lock(i2c_owner);
	if (device_is_registered(&cat9532->dev))
		i2c_unregister_device(cat9532);
	if (i2c_owner)
		device_unlock(i2c_owner);

	put_device(&cat9532->dev);
	put_device(i2c_owner);
}

static int add_chain(struct device *adapter)
{
	static const char * const names[PINS] = { "clk", "sin", "latch" };
	const struct property_entry properties[] = {
		PROPERTY_ENTRY_U32("#daisy-chained-devices", chips),
		{ }
	};
	int ret;

	ret = add_nodes(&chain_node, properties, "cat4016", chips * CAT4016_CHANNELS);
	if (ret)
		return ret;

	chain = platform_device_alloc("leds-cat4016", PLATFORM_DEVID_NONE);
	if (!chain)
		return -ENOMEM;

	/* Software nodes name a GPIO differently in each kernel. A lookup table works in all. */
	for (unsigned int i = 0; i < PINS; i++)
		chain_lines.table[i] = GPIO_LOOKUP(gpio_chip, pins[i], names[i], GPIO_ACTIVE_HIGH);
	gpiod_add_lookup_table(&chain_lines);

	ret = device_add_software_node(&chain->dev, to_software_node(chain_node));
	if (!ret)
		ret = platform_device_add(chain);
	if (ret)
		return ret;

	if (!is_bound(&chain->dev, "leds-cat4016"))
		return refuse(-ENODEV,
			      "pins=%u,%u,%u: %s cannot drive them, or leds-cat4016 is missing",
			      pins[PIN_CLK], pins[PIN_SIN], pins[PIN_LATCH], gpio_chip);

	/* An unplug now unbinds the chain first. It would otherwise retry for ever. */
	if (!device_link_add(&chain->dev, adapter, 0))
		return refuse(-ENODEV, "gpio_chip=%s: cannot link the chain to it", gpio_chip);

	return 0;
}

static void remove_chain(void)
{
	if (device_is_registered(&chain->dev))
		platform_device_del(chain);
	gpiod_remove_lookup_table(&chain_lines);

	/* The link to the adapter may keep the device for longer than its node. */
	device_remove_software_node(&chain->dev);
	platform_device_put(chain);
}

static void remove_board(void)
{
	if (chain)
		remove_chain();
	if (cat9532)
		remove_cat9532();

	remove_nodes(chain_node);
	remove_nodes(cat9532_node);
}

static int check_parameters(void)
{
	if (i2c_bus == NO_BUS && !gpio_chip)
		return refuse(-EINVAL, "give i2c_bus for a CAT9532, or gpio_chip for a chain");
	if (i2c_bus == NO_BUS && address != CAT9532_FIRST_ADDRESS)
		return refuse(-EINVAL, "address needs i2c_bus");
	if (address < CAT9532_FIRST_ADDRESS || address > CAT9532_LAST_ADDRESS)
		return refuse(-EINVAL, "address=%#x: it must be 0x60 to 0x67", address);
	if (!gpio_chip && (num_pins || chips != 1))
		return refuse(-EINVAL, "pins and chips need gpio_chip");
	if (!gpio_chip)
		return 0;
	if (num_pins != PINS || pins[PIN_CLK] == pins[PIN_SIN] ||
	    pins[PIN_CLK] == pins[PIN_LATCH] || pins[PIN_SIN] == pins[PIN_LATCH])
		return refuse(-EINVAL, "pins must be three different lines: CLK,SIN,LATCH");
	if (chips < 1 || chips > CAT4016_MAX_CHIPS)
		return refuse(-EINVAL, "chips=%u: it must be 1 to %u", chips, CAT4016_MAX_CHIPS);

	return 0;
}

static int __init example_board_init(void)
{
	struct device *gpio_adapter = NULL;
	int ret;

	ret = check_parameters();
	if (ret)
		return ret;

	if (gpio_chip) {
		gpio_adapter = get_gpio_adapter(gpio_chip);
		if (!gpio_adapter)
			return refuse(-ENODEV, "gpio_chip=%s: no GPIO chip has this label",
				      gpio_chip);
	}

	if (i2c_bus != NO_BUS)
		ret = add_cat9532();
	if (!ret && gpio_chip)
		ret = add_chain(gpio_adapter);
	if (ret)
		remove_board();
	put_device(gpio_adapter);

	return ret;
}
module_init(example_board_init);

static void __exit example_board_exit(void)
{
	remove_board();
}
module_exit(example_board_exit);

MODULE_DESCRIPTION("An example board: a CAT9532 and a CAT4016 chain that no firmware describes");
MODULE_LICENSE("GPL");
