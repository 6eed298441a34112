// SPDX-License-Identifier: GPL-2.0-only
/* The life of a board and of its devices: fitting, probing, sleep, shutdown and removal. */

#include <linux/i2c.h>
#include <linux/of.h>
#include <linux/platform_device.h>
#include <linux/spi/spi.h>

#include "private.h"

/* Those of dts/virtual-board.dts that cases use, for a kernel that was not booted with it. */
static const char mocks_text[] =
	DT_PART(gpio, gpio, DT_GPIO "ngpios = <54>;")
	DT_PART(gpio, expander, DT_GPIO "ngpios = <16>; sleeps;")
	DT_PART(i2c, i2c1) DT_PART(i2c, i2c2)
	DT_PART(spi, spi0) DT_PART(spi, spi1)
	DT_PART(pwm, pwm, "#pwm-cells = <3>;")
	DT_PART(supply, supply, "regulator-name = 'switched';");

struct bench_overlay bench_board;
static struct bench_overlay mocks;
static bool fitted, asleep;
/* In the order in which they first bound, so that a supplier is before its consumers. */
static struct bench_node *probed[BENCH_MAX_NODES];
static unsigned int probed_count;

void bench_mocks_init(struct kunit *test)
{
	struct device_node *np;

	if (!of_root)
		kunit_skip(test, "needs a device tree, even an empty one");

	np = bench_find_part("i2c1");
	of_node_put(np);
	if (!np) {
		bench_overlay_apply(test, &mocks, mocks_text);
		wait_for_device_probe();
	}
}

void bench_mocks_exit(void)
{
	bench_overlay_remove(&mocks);
}

static struct device *bench_find_device(struct bench_node *node)
{
	/* A controller that binds again makes its devices anew. */
	if (node->dev && !device_is_registered(node->dev)) {
		put_device(node->dev);
		node->dev = NULL;
	}
	node->dev = node->dev ?: bus_find_device_by_of_node(&platform_bus_type, node->np) ?:
		    bus_find_device_by_of_node(&i2c_bus_type, node->np) ?:
		    bus_find_device_by_of_node(&spi_bus_type, node->np);
	if (node->chip)
		node->chip->dev = node->dev;

	return node->dev;
}

static void bench_note_bound(struct device *dev)
{
	for (unsigned int i = 0; i < probed_count; i++)
		if (probed[i]->np == dev->of_node)
			return;

	bench_for_each_node(node)
		if (node->np == dev->of_node)
			probed[probed_count++] = node;
}

/* Comes back to a device that deferred for as long as others bind. */
static void bench_probe_nodes(bool chips)
{
	bool progress;

	do {
		progress = false;
		bench_for_each_node(node) {
			struct device *dev = bench_find_device(node);

			if (dev && !dev->driver && (chips || !node->chip) &&
			    device_attach(dev) > 0) {
				bench_note_bound(dev);
				progress = true;
			}
		}
	} while (progress);
}

static struct bench_chip *bench_vfit(struct kunit *test, const char *text)
{
	bench_clear(test);
	fitted = true;
	bench_autoprobe(test, false);
	board_command("set supply forget 1");
	bench_overlay_apply(test, &bench_board, text);

	bench_for_each_node(node)
		if (of_device_is_compatible(node->np, BENCH_PART) && bench_find_device(node) &&
		    device_attach(node->dev) > 0)
			bench_note_bound(node->dev);
	bench_wire(test);
	bench_probe_nodes(false);
	bench_mark(test);

	bench_for_each_node(node)
		if (node->chip)
			return node->chip;

	return NULL;
}

struct bench_chip *bench_fit(struct kunit *test, const char *fmt, ...)
{
	va_list args;
	char *text;

	va_start(args, fmt);
	text = bench_vtext(test, fmt, args);
	va_end(args);

	return bench_vfit(test, text);
}
EXPORT_SYMBOL_GPL(bench_fit);

void bench_probe(struct kunit *test)
{
	bench_probe_nodes(true);
	bench_settle(test);
	bench_for_each_node(node)
		if (node->chip)
			KUNIT_ASSERT_TRUE_MSG(test, bench_bound(node->chip), "%s did not bind",
					      node->chip->name);
}
EXPORT_SYMBOL_GPL(bench_probe);

struct bench_chip *bench_boot(struct kunit *test, const char *fmt, ...)
{
	struct bench_chip *chip;
	va_list args;
	char *text;

	va_start(args, fmt);
	text = bench_vtext(test, fmt, args);
	va_end(args);

	chip = bench_vfit(test, text);
	bench_probe(test);
	bench_mark(test);

	return chip;
}
EXPORT_SYMBOL_GPL(bench_boot);

static void bench_check_rules(struct kunit *test, struct bench_chip *chip)
{
	/* In real time a busy host stretches pulses, and UML's delay loop cuts them short. */
	bool excused = chip->rules_may_break || !bench_time_is_virtual();

	if (chip->model && board_look(chip->name) && chip->model->broken && !excused)
		KUNIT_FAIL(test, "%s saw %u broken rules, the last: %s", chip->name,
			   chip->model->broken, chip->model->last_rule);
	chip->model = NULL;
	chip->dev = NULL;
}

/* This also runs at the end of a case, where nothing may assert. */
void bench_clear(struct kunit *test)
{
	bench_resume(test);
	bench_undo_all();
	if (!fitted)
		return;

	fitted = false;
	board_command("set board storm_ms 0; set spi1 chatter 0; reset");
	while (probed_count)
		if (bench_find_device(probed[--probed_count]))
			device_release_driver(probed[probed_count]->dev);
	bench_settle(test);
	bench_for_each_node(node)
		if (node->chip)
			bench_check_rules(test, node->chip);
	KUNIT_EXPECT_EQ(test, bench_overlay_remove(&bench_board), 0);
	/* Newer kernels give a trigger's last brightness to the next LED that takes it. */
	board_command("clear; reset; set board trigger 0");
	bench_autoprobe(test, true);
}
EXPORT_SYMBOL_GPL(bench_clear);

struct bench_chip *bench_chip(struct kunit *test, const char *name)
{
	bench_for_each_node(node)
		if (node->chip && !strcmp(node->chip->name, name))
			return node->chip;

	KUNIT_ASSERT_TRUE_MSG(test, false, "there is no chip %s", name);
	return NULL;
}
EXPORT_SYMBOL_GPL(bench_chip);

struct device *bench_device(struct kunit *test, const char *name)
{
	bench_for_each_node(node)
		if (!strcmp(kbasename(node->np->full_name), name) && bench_find_device(node))
			return node->dev;

	KUNIT_ASSERT_TRUE_MSG(test, false, "there is no device for a node %s", name);
	return NULL;
}
EXPORT_SYMBOL_GPL(bench_device);

int bench_bind(struct bench_chip *chip)
{
	struct device_driver *driver;
	char name[BOARD_NAME_LEN];
	int ret;

	KUNIT_ASSERT_NOT_NULL(chip->test, chip->dev);
	snprintf(name, sizeof(name), "leds-%s", chip->kind);
	driver = driver_find(name, chip->dev->bus);
	KUNIT_ASSERT_NOT_NULL_MSG(chip->test, driver, "%s is not loaded", name);

	ret = device_driver_attach(driver, chip->dev);
	if (!ret) {
		bench_note_bound(chip->dev);
		bench_probe_nodes(false);
	}

	return ret;
}
EXPORT_SYMBOL_GPL(bench_bind);

void bench_unbind(struct bench_chip *chip)
{
	KUNIT_ASSERT_TRUE(chip->test, bench_bound(chip));
	device_release_driver(chip->dev);
}
EXPORT_SYMBOL_GPL(bench_unbind);

void bench_shutdown(struct bench_chip *chip)
{
	KUNIT_ASSERT_TRUE(chip->test, bench_bound(chip));
	board_shutdown(chip->dev);
}
EXPORT_SYMBOL_GPL(bench_shutdown);

static int bench_pm(struct device *dev, void *data)
{
	struct kunit *test = data;
	const struct dev_pm_ops *pm = dev->class ? dev->class->pm :
				      dev->driver ? dev->driver->pm : NULL;
	int (*callback)(struct device *dev) = !pm ? NULL : asleep ? pm->suspend : pm->resume;

	if (callback) {
		device_lock(dev);
		KUNIT_EXPECT_EQ(test, callback(dev), 0);
		device_unlock(dev);
	}

	return 0;
}

static void bench_pm_device(struct kunit *test, struct bench_node *node)
{
	struct device *dev = bench_find_device(node);

	if (!dev || of_device_is_compatible(node->np, BENCH_PART))
		return;

	if (asleep)
		device_for_each_child(dev, test, bench_pm);
	bench_pm(dev, test);
	if (!asleep)
		device_for_each_child(dev, test, bench_pm);
}

static void bench_pm_mocks(struct kunit *test)
{
	struct device_driver *driver = driver_find("board-part", &platform_bus_type);

	KUNIT_EXPECT_EQ(test, driver_for_each_device(driver, NULL, test, bench_pm), 0);
}

/* The PM core would wait to freeze the process that is loading the suite, so this stands in. */
void bench_suspend(struct kunit *test)
{
	if (!IS_ENABLED(CONFIG_PM_SLEEP))
		kunit_skip(test, "needs CONFIG_PM_SLEEP");
	KUNIT_ASSERT_FALSE(test, asleep);

	asleep = true;
	for (unsigned int i = probed_count; i--; )
		bench_pm_device(test, probed[i]);
	bench_pm_mocks(test);
}
EXPORT_SYMBOL_GPL(bench_suspend);

void bench_resume(struct kunit *test)
{
	if (!asleep)
		return;

	asleep = false;
	bench_pm_mocks(test);
	for (unsigned int i = 0; i < probed_count; i++)
		bench_pm_device(test, probed[i]);
}
EXPORT_SYMBOL_GPL(bench_resume);

bool bench_bound(struct bench_chip *chip)
{
	return chip->dev && chip->dev->driver;
}
EXPORT_SYMBOL_GPL(bench_bound);

static int bench_is_gpiochip(struct device *dev, void *data)
{
	return strstarts(dev_name(dev), "gpiochip");
}

bool bench_has_gpiochip(struct bench_chip *chip)
{
	return device_for_each_child(chip->dev, NULL, bench_is_gpiochip);
}
EXPORT_SYMBOL_GPL(bench_has_gpiochip);

const char *bench_refusal_fault(struct bench_chip *chip, const char *pattern)
{
	const char *fault;

	if (!bench_bind(chip))
		return "the node was not refused";

	fault = bench_log_fault(chip->test, (const char * const []) { pattern, NULL });
	if (!fault && (*bench_leds(chip) || bench_has_gpiochip(chip)))
		return "the refusal left an LED or a GPIO chip behind";

	return fault;
}
EXPORT_SYMBOL_GPL(bench_refusal_fault);
